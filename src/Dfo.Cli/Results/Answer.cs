using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Results;

/// <summary>A result in the user's terms, as both the terminal and the report show it.</summary>
/// <param name="Result">The result, or for a run that has not ended, its best point so far.</param>
/// <param name="Names">The variables.</param>
/// <param name="Label">What the objective is called.</param>
/// <param name="Maximize">Whether greater values are better.</param>
internal sealed record Answer(MinimizeResult Result, string[] Names, string Label, bool Maximize)
{
    private const int MostRows = 40, LongestList = 6, MostEffects = 5;
    private const double OnBound = 1e-8;

    public IReadOnlyList<double>? Lower { get; init; }

    public IReadOnlyList<double>? Upper { get; init; }

    public IReadOnlyList<LinearConstraint> Linear { get; init; } = [];

    /// <summary>A fit's measurements, where they are known.</summary>
    public Measurements? Data { get; init; }

    /// <summary>By the name of a variable, an output or a definition.</summary>
    public IReadOnlyDictionary<string, string>? Units { get; init; }

    public PointLabels Choices { get; init; } = PointLabels.None;

    /// <summary>The labels of the cases.</summary>
    public string[] Cases { get; init; } = [];

    /// <summary>Null unless several objectives have a feasible design.</summary>
    public FrontAnswer? Front => Result.Front.Count > 0 ? new(this) : null;

    public bool HasValue => !double.IsNaN(Result.F);

    public string Value => double.IsNaN(Result.FError)
        ? Precise(Result.F, Math.Abs(Result.F - (First?.Outcome.Value ?? double.NaN)))
        : Phrases.WithError(Result.F, Result.FError);

    /// <summary>The objective, and how it compares with the start.</summary>
    public string Gain
    {
        get
        {
            if (!HasValue) return "No evaluation succeeded.";
            if (Front is { } front) return $"{front.Summary} {front.Exchange}".TrimEnd();
            string value = $"{Label} = {Units.Beside(Value, Label)}";
            if (Result.Yield is not null) return value + " at the nominal values.";
            if (!Result.Feasible && Result.Constraints.All(limit => limit.Violation <= 2 * limit.Error))
                return $"{value}, but the draws leave it open whether this design is feasible.";
            if (!Result.Feasible) return $"No feasible design is known. The one that comes closest has {value}.";
            if (First?.Outcome is not { Failure: null, Value: var before }) return value + ".";
            string broke = First.Violation > 0 ? ", which broke a constraint" : "";
            if (before == Result.F) return $"{value}, as at the start{broke}.";
            double share = 100 * Math.Abs(Result.F / before - 1);
            string change = share is >= 0.1 and < 99.5 && Math.Sign(before) == Math.Sign(Result.F)
                ? $" {share.ToString(share < 10 ? "0.#" : "0", System.Globalization.CultureInfo.InvariantCulture)}%"
                : "";
            return $"{value}, {(Result.F < before ? "down" : "up")}{change} from "
                + $"{Units.Beside(Precise(before, Math.Abs(Result.F - before)), Label)} at the start{broke}.";
        }
    }

    /// <summary>The design, the limits, and whatever else the run found. None is empty.</summary>
    public IEnumerable<Table> Tables => !HasValue ? []
        : ((Table[])[.. Front is { } front ? [front.Table()] : (Table[])[],
            Design(), Limits(), CaseResults.Limits(Result.Constraints, Cases, Result.Feasible),
            CaseResults.Outputs(this), Outputs(), .. FitTables.Of(this), Minima(),
            ChoiceResults.Alternatives(this)])
            .Where(table => table.Rows.Count > 0);

    /// <summary>
    /// The variables, those that matter most first. Empty without a model, or with nothing to compare.
    /// </summary>
    public IReadOnlyList<(string Name, double Size)> RankedEffects =>
        Names.Zip(Result.Effects, (name, effect) => (Name: name, Size: Math.Abs(effect)))
            .Where((pair, i) => Choices[i] is null && double.IsFinite(pair.Size))
            .OrderByDescending(pair => pair.Size).ToList()
            is [{ Size: > 0 }, _, ..] ranked ? ranked : [];

    public string? Effects => RankedEffects is [_, ..] ranked
        ? $"What matters most: by the model, a tenth of each variable's scale changes {Label} by "
            + Listing.Of(ranked.Take(MostEffects).Select(pair => $"{Words.Rounded(pair.Size, 2)} for {pair.Name}"))
                + "."
        : null;

    private string[] Tabled => field ??= CaseResults.Shown(this);

    private EvaluatedPoint? First => Result.Start;

    /// <summary>The constraints and how they stand. Of many, those with room to spare are only counted.</summary>
    public static Table ConstraintTable(IReadOnlyList<ConstraintResult> constraints, bool feasible, bool maximize)
    {
        var shown = constraints.Where(limit => limit.Active || constraints.Count <= MostRows).ToList();
        List<string[]> rows =
            [.. shown.Select(limit => (string[])[limit.Text, Phrases.Standing(limit, feasible, maximize)])];
        if (shown.Count < constraints.Count) rows.Add([$"{constraints.Count - shown.Count} more", "met"]);
        return new("constraints", ["constraint", ""], rows);
    }

    /// <summary>Each output, but a long list only by its range.</summary>
    public static Table OutputTable(
        IEnumerable<KeyValuePair<string, double>> outputs, IReadOnlyDictionary<string, string>? units,
        IReadOnlyDictionary<string, double>? errors = null)
    {
        var rows = outputs.GroupBy(pair => pair.Key.Split('[')[0]).SelectMany(list => list.Count() <= LongestList
            ? list.Select(pair =>
            (string[])[pair.Key, units.Beside(errors?.GetValueOrDefault(pair.Key) is > 0 and var error
                ? Phrases.WithError(pair.Value, error)
                : Words.Rounded(pair.Value), list.Key)])
            : [[$"{list.Key}[1…{list.Count()}]", $"{Words.Rounded(list.Min(pair => pair.Value))} to "
                + units.Beside(Words.Rounded(list.Max(pair => pair.Value)), list.Key)]])
                    .ToList();
        return new("outputs", ["output", "value"], rows.Count <= MostRows
            ? rows
            : [.. rows.Take(MostRows), [$"{rows.Count - MostRows} more", ""]]);
    }

    /// <summary>A variable's value, in six digits or as many more as it takes to show what the run varied.</summary>
    public string Shown(int variable, double value) =>
        Choices.Label(variable, value) ?? Precise(value, Explored(variable, value));

    /// <summary>"lower" or "upper" if the variable is on that bound, or a rounding error from it; else null.</summary>
    public string? BoundAt(int variable)
    {
        if (Choices[variable] is not null) return null;
        double x = Result.X[variable], near = OnBound * Math.Min(Explored(variable, x), Math.Abs(x));
        return x - Lower?[variable] <= near ? "lower" : Upper?[variable] - x <= near ? "upper" : null;
    }

    private static string Precise(double value, double range)
    {
        if (double.IsInteger(value) && Math.Abs(value) < 1e12) return NumberText.Format(value);
        double hidden = range > 0 ? Math.Log10(Math.Abs(value) / range) - 1 : 0;
        return Words.Rounded(value, 6 + (int)Math.Clamp(hidden, 0, 9));
    }

    private double Explored(int variable, double from) =>
        Result.History.Select(point => Math.Abs(point.Point[variable] - from)).DefaultIfEmpty().Max();

    private string ValueTitle => Result.Front.Count > 1 ? "at the knee" : "value";

    private Table Design() =>
        new("design", ["variable", ValueTitle, "start", ""], [.. Names.Select((name, i) => (string[])
    [
        name,
        Units.Beside(
            Choices[i] is null && Result.Fit?.Errors?[i] is { } error && !double.IsNaN(error)
                ? Phrases.WithError(Result.X[i], error)
                : Shown(i, Result.X[i]),
            name),
        First is null ? "" : Shown(i, First.X[i]),
        Remark(i),
    ])]);

    private string Remark(int i)
    {
        if (Choices[i] is not null) return "";
        if (Result.Fit?.Undetermined.Contains(Names[i]) == true) return "not determined by the data";
        if (Lower is null || Upper is null) return "";
        if (Lower[i] == Upper[i]) return "fixed";
        if (BoundAt(i) is not { } side) return "";
        string price = i < Result.BoundPrices.Count ? Phrases.Price("it", Result.BoundPrices[i], Maximize) : "";
        return $"at its {side} bound{(price.Length > 0 ? ": " : "")}{price}";
    }

    private Table Limits()
    {
        var table = ConstraintTable(Result.Constraints, Result.Feasible, Maximize);
        double[] x = [.. Result.X];
        var active = Linear.Index().Where(row =>
        {
            double value = row.Item.Row.Zip(x, (a, b) => a * b).Sum();
            return Math.Min(value - row.Item.Lower, row.Item.Upper - value)
                <= 1e5 * Polyhedron.Tolerance(row.Item.Row, x);
        });
        var rows = active.Take(MostRows).Select(row => (string[])[$"linear constraint {row.Index + 1}", "active"]);
        return table with { Rows = [.. table.Rows, .. rows] };
    }

    /// <summary>The objective has been shown already, and a fit's predictions have tables of their own.</summary>
    private Table Outputs() => OutputTable(Result.Outputs.Where(pair =>
        pair.Key != Label && !Tabled.Contains(pair.Key.Split('[')[0]) && !Result.Objectives.Contains(pair.Key)
            && !(Result.Fit is not null && pair.Key.StartsWith("prediction[", StringComparison.Ordinal))), Units,
            Result.Fit?.DefinitionErrors ?? Result.OutputErrors);

    private Table Minima() =>
        new("minima", ["end", Label, "searches", "verdict", "at"], [.. Result.Minima.Take(MostRows)
        .Select((end, k) => (string[])
        [
            $"{k + 1}", Words.Rounded(end.F), $"{end.Count}",
            !end.Feasible ? "not feasible"
                : end.Stop != StopReason.Converged ? $"stopped: {Words.Of(end.Stop)}"
                : end.Curvature is { } verdict ? Words.Of(verdict.Verdict)
                : "unchecked",
            string.Join(", ", Names.Take(MostRows).Select((name, i) => $"{name} = {Shown(i, end.X[i])}")),
        ])]);
}
