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

    /// <param name="rules">How to find each output.</param>
    /// <param name="logger">Hears of sections that may not be the ones meant.</param>
    public OutputPlan(OutputRule[] rules, ILogger logger)
    {
        (Rules, this.logger) = (rules, logger);
        Files = [.. Rules.Select(rule => rule.File).OfType<string>().Distinct()];
    }

    public OutputRule[] Rules { get; }

    /// <summary>The files that the program must write, from its working directory.</summary>
    public string[] Files { get; }

    public bool ReadsAllNumbers { get; init; }

    /// <summary>Whether the program gives one number that has no name.</summary>
    public bool IsPlain => Rules[0].Name is null;

    /// <summary>What tells these outputs from others; null for one plain number.</summary>
    public string? Identity
    {
        get
        {
            if (IsPlain) return null;
            string text = string.Join(", ", Rules.Select(rule => rule.Identity));
            return $"outputs {(text.Length > LongestIdentity ? Digest.Of(text) : text)}";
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
}
