using Dfo.Blackboxes.Outputs;
using Dfo.Goals.Formulas;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes;

/// <summary>Checks the outputs that a user declares, and turns them into the rules that find them.</summary>
internal static class OutputRules
{
    /// <param name="options">The outputs, and the pattern and file that serve those without their own.</param>
    /// <param name="place">Checks the name of an output file and fills it in.</param>
    /// <param name="logger">Hears of sections that may not be the ones meant.</param>
    public static OutputPlan Plan(ExternalProgramOptions options, Func<string, string> place, ILogger logger)
    {
        ProgramOutput[] outputs = [.. (options.Outputs ?? []).Take(OutputPlan.MaxOutputs + 1)];
        Refuse(outputs, options.Pattern);
        OutputRule[] rules = outputs is []
            ? [new() { File = Place(null), Pattern = UserPattern.Compile(options.Pattern, "The pattern") }]
            : [.. outputs.Select(output => Of(
                output with { Pattern = output.Pattern ?? options.Pattern, File = Place(output.File) },
                options.Unused.Contains(output.Name)))];
        return new OutputPlan(rules, logger) { ReadsAllNumbers = options.ReadsAllNumbers };

        string? Place(string? file) => (file ?? options.OutputFile) is { } name ? place(name) : null;
    }

    /// <exception cref="ArgumentException">A pattern is invalid, or the members do not fit together.</exception>
    public static OutputRule Of(ProgramOutput output, bool isUnused = false)
    {
        double[]? along = output.Along?.ToArray();
        int? count = along?.Length ?? output.Count;
        if (Conflict(output, along, count) is { } conflict)
            throw new ArgumentException($"The output {output.Name} {conflict}.");
        return new()
        {
            Name = output.Name,
            File = output.File,
            Pattern = UserPattern.Compile(output.Pattern, $"The pattern of {output.Name}"),
            After = UserPattern.Compile(output.After, $"The 'after' of {output.Name}"),
            Before = UserPattern.Compile(output.Before, $"The 'before' of {output.Name}"),
            Take = count is null ? Enum.Parse<Reduction>(output.Take.ToString()) : Reduction.All,
            Count = count,
            Along = along,
            Columns = output.Columns,
            Skipped = [.. output.Skipped.Order()],
            IsUnused = isUnused,
        };
    }

    private static string? Conflict(ProgramOutput output, double[]? along, int? count) => output switch
    {
        _ when !Enum.IsDefined(output.Take) => "has an unknown take",
        _ when count is < 1 or > OutputRule.MaxCount => $"must have from 1 to {OutputRule.MaxCount} numbers",
        { Take: not (Take.Last or Take.All) } when count is not null => "is a list, so it takes all of its matches",
        { Along: not null, Pattern: not null } =>
            "is a table, whose rows need no pattern; mark its place with after and before",
        { Along: not null, Count: not null } when output.Count != count => "has a count that differs from its grid's",
        { Along: null, Columns: not null } => "has columns, but no grid to be interpolated along",
        { Columns: var (grid, value) } when Math.Min(grid, value) < 1 || grid == value =>
            "needs two different columns, counted from 1",
        _ when along?.Where(x => !double.IsFinite(x)).Select(NumberText.Format).FirstOrDefault() is { } bad =>
            $"cannot be interpolated to {bad}",
        _ => null,
    };

    private static void Refuse(ProgramOutput[] outputs, string? pattern)
    {
        if (outputs.Length > OutputPlan.MaxOutputs)
            throw new ArgumentException($"A program can have {OutputPlan.MaxOutputs} outputs at most.");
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
