using Dfo.Text;

namespace Dfo.Goals;

/// <summary>A problem's cases, checked. The members' names are part of the stored format.</summary>
/// <param name="Conditions">The labels, and each condition's number for each.</param>
/// <param name="Rows">In a fit, how many rows of the data belong to each case in turn.</param>
internal sealed record CaseTable(Catalogue Conditions, int[]? Rows = null)
{
    /// <summary>The title of the column in which a history has each run's case.</summary>
    public const string Column = "case";

    public const int MostCases = 1000;

    internal string[] Labels => Conditions.Labels;

    /// <summary>Whether this is one case taken from several, by which a single run is judged.</summary>
    internal bool IsOneRun { get; private init; }

    /// <exception cref="ArgumentException">The cases do not all have the same conditions.</exception>
    public static Catalogue ConditionsOf(IEnumerable<Case> cases)
    {
        Case[] all = [.. cases.Take(MostCases + 1)];
        if (all.Length is 0 or > MostCases || all.Contains(null))
            throw new ArgumentException($"There must be from 1 to {MostCases} cases.");
        var names = all.SelectMany(one => one.Conditions.Keys).Distinct();
        return Catalogue.Of(all.Select(one => one.Label), names.Select(name => KeyValuePair.Create(
            name, Array.ConvertAll(all, one => one.Conditions.TryGetValue(name, out double value)
                ? value
                : throw new ArgumentException($"The case {Excerpt.Quote(one.Label)} lacks {Excerpt.Quote(name)}.")))));
    }

    /// <summary>The options with their cases checked, and the experiments' data joined into one fit.</summary>
    /// <exception cref="ArgumentException">The cases do not fit each other or the options.</exception>
    public static MinimizeOptions Expand(MinimizeOptions options)
    {
        if (options.Cases is null) return options;
        Case[] all = [.. options.Cases.Take(MostCases + 1)];
        var table = new CaseTable(ConditionsOf(all));
        string? other = options.Stochastic ? "stochastic values"
            : options.Asynchronous ? "asynchronous workers"
            : options.WarmStart?.Any() == true ? "a warm start"
            : options.Names?.Contains(Column) == true ? $"a variable that is named {Column}"
            : options.Fit is { Measured: not null } or { Sigma: not null } or { Columns.Count: > 0 }
                ? "data for the whole fit; give each case its own"
            : null;
        if (other is not null) throw new ArgumentException($"Cases cannot be combined with {other}.");
        if (Array.TrueForAll(all, one => one.Data is null)) return options with { Cases = null, CaseTable = table };

        int[] rows = Array.ConvertAll(all, one => one.Data?.Measured?.Count() is > 0 and int count
            ? count
            : throw new ArgumentException($"The case {Excerpt.Quote(one.Label)} has no measurements, as others do."));
        var columns = all.SelectMany(one => one.Data!.Columns?.Keys ?? []).Distinct();
        var fit = (options.Fit ?? new()) with
        {
            Measured = Join("measurements", data => data.Measured),
            Sigma = all.Any(one => one.Data!.Sigma is not null) ? Join("sigmas", data => data.Sigma) : null,
            Columns = columns.ToDictionary(
                name => name, name => Join(Excerpt.Quote(name), data => data.Columns?.GetValueOrDefault(name))),
        };
        return options with { Cases = null, CaseTable = table with { Rows = rows }, Fit = fit };

        double[] Join(string what, Func<FitOptions, IEnumerable<double>?> column) => [.. all.SelectMany((one, c) =>
            column(one.Data!)?.ToArray() is { } values && values.Length == rows[c]
                ? values
                : throw new ArgumentException(
                    $"The case {Excerpt.Quote(one.Label)} needs {what} for each of its {rows[c]} rows."))];
    }

    /// <summary>The rows of a fit's data that belong to a case.</summary>
    public Range RowsOf(int index) => Rows![..index].Sum()..Rows[..(index + 1)].Sum();

    /// <summary>The options as one run of a case sees them. Code needs all the cases, and is left out.</summary>
    public MinimizeOptions ForOneRun(MinimizeOptions options, int index) => options with
    {
        CaseTable = new(
            new([Labels[index]],
                Conditions.Properties.ToDictionary(pair => pair.Key, pair => (double[])[pair.Value[index]])),
            Rows is null ? null : [Rows[index]])
        {
            IsOneRun = true,
        },
        Objective = options.Objective is { Function: not null } ? null : options.Objective,
        Objectives = options.Objectives?.Where(objective => objective?.Function is null),
        Constraints = options.Constraints?.Where(limit => limit?.Function is null),
        Fit = Rows is null || options.Fit is not { } fit ? options.Fit : fit with
        {
            Measured = fit.Measured?.ToArray()[RowsOf(index)],
            Sigma = fit.Sigma?.ToArray()[RowsOf(index)],
            Columns = fit.Columns?.ToDictionary(pair => pair.Key, pair => pair.Value[RowsOf(index)]),
        },
    };
}
