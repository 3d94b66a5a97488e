using Dfo.Curvature;

namespace Dfo.Cli.Input;

/// <summary>Reads a problem file's [variables] and its [[linear]] constraints on them.</summary>
internal static class VariableTable
{
    public const string SettingsGoFirst = "Settings must stand above the first table.";

    public static readonly string[] Keys =
    [
        "start", "lower", "upper", "scale", "log", "integer", "step", "values", "choices", "resolution", "unit",
        "varies",
    ];

    private static readonly string[] LinearKeys = ["coefficients", "lower", "upper", "equals"];

    /// <summary>The keys of the file's top level are known so that a misplaced one can be explained.</summary>
    public static ProblemDescription Read(TomlEntry root, string[] topKeys, string folder)
    {
        var description = root["variables"] is { } variables ? ReadVariables(variables, topKeys, folder) : new();
        if (root["linear"] is not { } linear) return description;
        string[] names = description.Names ?? throw linear.Fault("linear constraints need a [variables] table");
        return description with { Linear = [.. linear.OneOrMore.Select(row => ReadConstraint(row, names))] };
    }

    private static ProblemDescription ReadVariables(TomlEntry table, string[] topKeys, string folder)
    {
        // Either [variables] with a key for each, or a [[variables]] table with a name for each.
        var variables = table.IsList ? table.Items : table.Entries;
        if (variables.Count == 0) throw table.Needs("at least one variable");
        string[] keys = table.IsList ? ["name", .. Keys] : Keys;
        foreach (var variable in variables) CheckVariable(variable, keys, topKeys);

        var allowed = variables.Select(variable => ChoicesOf(variable, folder) ?? AllowedOf(variable)).ToArray();
        return new ProblemDescription
        {
            Names = [.. variables.Select(NameOf)],
            Start = [.. variables.Zip(allowed, StartOf)],
            Lower = Each("lower", double.NegativeInfinity),
            Upper = Each("upper", double.PositiveInfinity),
            Scale = variables.Select(ScaleOf).ToArray() is var scale && scale.All(double.IsNaN) ? null : scale,
            Logarithmic = [.. variables.Select(IsLogarithmic)],
            Allowed = allowed,
            Resolution = variables.Any(variable => variable["resolution"] is not null)
                ? Each("resolution", double.NaN)
                : null,
            Varies = variables.Where(variable => variable["varies"] is not null).DistinctBy(NameOf)
                .ToDictionary(NameOf, variable => VariationOf(variable["varies"]!)),
            Units = variables.Where(variable => variable["unit"] is not null).DistinctBy(NameOf)
                .ToDictionary(NameOf, variable => variable["unit"]!.Text),
        };

        string NameOf(TomlEntry variable) =>
            table.IsList ? variable["name"]?.Text ?? throw variable.Needs("a name") : variable.Key;

        double[] Each(string key, double missing) =>
            [.. variables.Select(variable => variable[key]?.Number ?? missing)];
    }

    private static void CheckVariable(TomlEntry variable, string[] keys, string[] topKeys)
    {
        if (!variable.IsTable)
        {
            string advice = topKeys.Contains(variable.Key) ? ", or if it is a setting, a place above [variables]" : "";
            throw variable.Needs("a table such as { start = 1 }" + advice);
        }

        variable.RefuseUnknownKeys(keys, key => topKeys.Contains(key)
            ? SettingsGoFirst
            : $"A variable has {string.Join(", ", Keys)}.");
        if (variable["lower"] is { } lower && lower.Number > variable["upper"]?.Number)
            throw lower.Fault("the lower bound is above the upper one");
        if (variable["resolution"] is { Number: not (>= 0 and < double.PositiveInfinity) } resolution)
            throw resolution.Needs("a finite number that is not negative");
        if (variable["start"] is not { } start || variable["choices"] is not null) return;
        if (!double.IsFinite(start.Number) || IsLogarithmic(variable) && start.Number <= 0)
            throw start.Needs("a finite number, which on a logarithmic scale is positive");
    }

    private static Variation VariationOf(TomlEntry entry)
    {
        string text = entry.Word;
        return entry.Check(() => Variation.Parse(text));
    }

    private static bool IsLogarithmic(TomlEntry variable) =>
        variable["log"]?.Switch ?? variable["scale"] is { IsText: true, Text: "log" };

    private static double ScaleOf(TomlEntry variable) => variable["scale"] switch
    {
        null or { IsText: true, Text: "log" or "linear" } => double.NaN,
        ({ IsText: false } or { Text: [>= '0' and <= '9', ..] })
            and { Number: > 0 and < double.PositiveInfinity and var size } => size,
        var other => throw other.Needs("a positive number, or \"log\""),
    };

    /// <summary>A choice starts from the label that is named, or else from its first.</summary>
    private static double StartOf(TomlEntry variable, AllowedValues? allowed) =>
        (variable["start"], allowed?.Catalogue) switch
        {
            (var start, null) => start?.Number ?? double.NaN,
            (null, _) => 0,
            ({ AsTyped: var label } start, { } choice) => start.Check(() => choice.IndexOf(label, "the choice")),
        };

    private static AllowedValues? ChoicesOf(TomlEntry variable, string folder) =>
        variable["choices"] is not { } choices ? null
        : (variable["step"] ?? variable["values"]) is null ? AllowedValues.Among(CatalogueFile.Read(choices, folder))
        : throw variable.Needs("only one of step, values and choices");

    private static AllowedValues? AllowedOf(TomlEntry variable) =>
        (variable["integer"]?.Switch == true, variable["step"], variable["values"]) switch
        {
            (false, null, null) => null,
            (true, null, null) => AllowedValues.Integers,
            (false, { Number: var size } step, null) => step.Check(() => AllowedValues.Multiples(size)),
            (false, null, { IsText: true } series) => series.Check(() => AllowedValues.Series(series.Text)),
            (false, null, { } list) when list.Items.Select(item => item.Number).ToArray() is var values =>
                list.Check(() => AllowedValues.Of(values)),
            _ => throw variable.Needs("only one of integer, step and values"),
        };

    private static LinearConstraint ReadConstraint(TomlEntry row, string[] names)
    {
        row.RefuseUnknownKeys(LinearKeys, _ => $"A linear constraint has {string.Join(", ", LinearKeys)}.");
        var terms = row["coefficients"] ?? throw row.Needs("coefficients");
        if (terms.IsList && terms.Items.Count != names.Length)
            throw terms.Needs($"{names.Length} numbers, one for each variable");
        if (!terms.IsList) terms.RefuseUnknownKeys(names, _ => "It is not a variable.");
        if (row["equals"] is null == (row["lower"] ?? row["upper"]) is null)
            throw row.Needs("either equals, or lower and/or upper");

        double[] coefficients = terms.IsList
            ? [.. terms.Items.Select(item => item.Number)]
            : [.. names.Select(name => terms[name]?.Number ?? 0)];
        double lower = (row["equals"] ?? row["lower"])?.Number ?? double.NegativeInfinity;
        double upper = (row["equals"] ?? row["upper"])?.Number ?? double.PositiveInfinity;
        return row.Check(() => new LinearConstraint(coefficients, lower, upper));
    }
}
