using Dfo.Goals.Formulas;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Outputs;

/// <summary>All that is read from a program, checked before it first runs.</summary>
internal sealed class OutputPlan
{
    public const int MaxOutputs = 100_000;
    private const int LongestIdentity = 1000;

    private readonly HashSet<string> doubts = [];
    private readonly ILogger logger;

    /// <param name="options">The outputs, and the pattern and file that serve those without their own.</param>
    /// <param name="place">Checks the name of an output file and fills it in.</param>
    /// <param name="logger">Hears of sections that may not be the ones meant.</param>
    public OutputPlan(ExternalProgramOptions options, Func<string, string> place, ILogger logger)
    {
        this.logger = logger;
        ReadsAllNumbers = options.ReadsAllNumbers;
        ProgramOutput[] outputs = [.. (options.Outputs ?? []).Take(MaxOutputs + 1)];
        Refuse(outputs, options.Pattern);
        Rules = outputs is []
            ? [new OutputRule(options.Pattern, Place(null))]
            : [.. outputs.Select(output => new OutputRule(
                output with { Pattern = output.Pattern ?? options.Pattern, File = Place(output.File) })
            {
                IsUnused = options.Unused.Contains(output.Name),
            })];
        Files = [.. Rules.Select(rule => rule.File).OfType<string>().Distinct()];

        string? Place(string? file) => (file ?? options.OutputFile) is { } name ? place(name) : null;
    }

    public OutputRule[] Rules { get; }

    /// <summary>The files that the program must write, from its working directory.</summary>
    public string[] Files { get; }

    public bool ReadsAllNumbers { get; }

    /// <summary>Whether the program gives one number that has no name.</summary>
    public bool IsPlain => Rules[0].Name is null;

    /// <summary>What tells these outputs from others; null for one plain number.</summary>
    public string? Identity
    {
        get
        {
            if (IsPlain) return null;
            string text = string.Join(", ", Rules.Select(rule => rule.Identity));
            return $"outputs {(text.Length > LongestIdentity ? OutputRule.Digest(text) : text)}";
        }
    }

    /// <summary>Whether a line of a lasting process is an answer and not its log.</summary>
    public bool IsAnswer(string line)
    {
        if (Array.TrueForAll(Rules, rule => rule.Pattern is null)) return true;
        try
        {
            return Array.Exists(Rules, rule => rule.Pattern?.Matches(line).Any(match => match.Length > 0) == true);
        }
        catch (System.Text.RegularExpressions.RegexMatchTimeoutException)
        {
            return true; // reading it will say so
        }
    }

    /// <summary>Warns, but of each doubt only once.</summary>
    public void Doubt(string doubt)
    {
        lock (doubts)
        {
            if (doubts.Add(doubt)) logger.DoubtfulSection(doubt);
        }
    }

    private static void Refuse(ProgramOutput[] outputs, string? pattern)
    {
        if (outputs.Length > MaxOutputs)
            throw new ArgumentException($"A program can have {MaxOutputs} outputs at most.");
        var names = new HashSet<string>();
        foreach (var output in outputs)
        {
            if (output?.Name is not { } name || !FormulaParser.IsName(name))
            {
                throw new ArgumentException($"{Excerpt.Quote(output?.Name ?? "")} cannot name an output. "
                    + "Use letters, digits and _, and start with a letter.");
            }

            if (!names.Add(name)) throw new ArgumentException($"The output {name} is declared twice.");
        }

        if (pattern is not null && outputs.Length > 0 && outputs.Count(output => output.Pattern is null) != 1)
            throw new ArgumentException("The pattern picks one output. Give each of several its own (--pick).");
    }
}
