using System.CommandLine;
using System.CommandLine.Parsing;
using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>
/// A TOML problem file: the command, the variables, linear constraints, and a default for any other flag.
/// </summary>
internal sealed class ProblemFile
{
    private const int MaxBytes = TextFile.Megabyte;
    private const string ShellSyntax = "'|<>&;$";
    private static readonly string[] OwnKeys = ["command", "goal", "variables", "linear"];
    private static readonly string[] VariableKeys = ["start", "lower", "upper", "scale", "log"];
    private static readonly string[] LinearKeys = ["coefficients", "lower", "upper", "equals"];
    private static readonly string[] PathKeys = ["template", "history", "warm-start", "work-dir", "copy"];

    // These flags have their place under [variables], or belong to one call and not to the problem.
    private static readonly string[] OtherFlags =
        ["x0", "names", "lower", "upper", "scale", "log", "linear", "minimize", "json", "verbose", "quiet"];

    private ProblemFile(TomlEntry root, string folder, Command command)
    {
        Folder = folder;
        var flags = command.Options.Where(flag => !OtherFlags.Contains(flag.Name[2..]))
            .ToDictionary(flag => flag.Name[2..]);
        root.RefuseUnknownKeys([.. OwnKeys, .. flags.Keys], key => VariableKeys.Contains(key) || key is "x0" or "names"
            ? "That belongs under [variables], as in R = { start = 1, lower = 0 }."
            : "The keys are command, goal, variables, linear and the flags of 'dfo minimize'.");

        Program = root["command"] is { } program ? ReadCommand(program) : [];
        Settings = ReadSettings(root, flags, command);

        Description = root["variables"] is { } variables
            ? ReadVariables(variables, [.. OwnKeys, .. flags.Keys])
            : new ProblemDescription();
        if (root["linear"] is { } linear)
        {
            string[] names = Description.Names ?? throw linear.Fault("linear constraints need a [variables] table");
            var rows = linear.IsTable ? [linear] : linear.Items;
            Description = Description with { Linear = [.. rows.Select(row => ReadConstraint(row, names))] };
        }
    }

    /// <summary>Where the file's relative paths start.</summary>
    public string Folder { get; }

    /// <summary>The program and its arguments; empty if the file names none.</summary>
    public string[] Program { get; }

    /// <summary>Each flag's value, by the flag's name.</summary>
    public IReadOnlyDictionary<string, object> Settings { get; }

    public ProblemDescription Description { get; }

    /// <summary>The command's flags are the keys that the file may use.</summary>
    /// <exception cref="ArgumentException">The file is at fault, at the line named.</exception>
    public static ProblemFile Read(string path, Command command) => new(
        TomlEntry.Parse(TextFile.Read(path, MaxBytes), path), Path.GetDirectoryName(Path.GetFullPath(path))!, command);

    private static string[] ReadCommand(TomlEntry entry)
    {
        if (entry.IsText && entry.Text.Any(ShellSyntax.Contains))
        {
            throw entry.Fault(
                "the command is started without a shell; write it as a list, such as [\"sh\", \"-c\", \"…\"]");
        }

        string[] words = entry.IsText
            ? [.. CommandLineParser.SplitCommandLine(entry.Text)]
            : [.. entry.Items.Select(item => item.AsTyped)];
        return words.Length > 0 ? words : throw entry.Needs("a program");
    }

    private static ProblemDescription ReadVariables(TomlEntry table, string[] topKeys)
    {
        // Either [variables] with a key for each, or a [[variables]] table with a name for each.
        var variables = table.IsList ? table.Items : table.Entries;
        if (variables.Count == 0) throw table.Needs("at least one variable");
        string[] keys = table.IsList ? ["name", .. VariableKeys] : VariableKeys;
        foreach (var variable in variables) CheckVariable(variable, keys, topKeys);

        return new ProblemDescription
        {
            Names = [.. variables.Select(NameOf)],
            Start = Each("start", double.NaN),
            Lower = Each("lower", double.NegativeInfinity),
            Upper = Each("upper", double.PositiveInfinity),
            Scale = variables.Select(ScaleOf).ToArray() is var scale && scale.All(double.IsNaN) ? null : scale,
            Logarithmic = [.. variables.Select(IsLogarithmic)],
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
            ? "Settings must stand above the first table."
            : $"A variable has {string.Join(", ", VariableKeys)}.");
        if (variable["lower"] is { } lower && lower.Number > variable["upper"]?.Number)
            throw lower.Fault("the lower bound is above the upper one");
        if (variable["start"] is not { } start) return;
        if (!double.IsFinite(start.Number) || IsLogarithmic(variable) && start.Number <= 0)
            throw start.Needs("a finite number, which on a logarithmic scale is positive");
    }

    private static bool IsLogarithmic(TomlEntry variable) =>
        variable["log"]?.Switch ?? variable["scale"] is { IsText: true, Text: "log" };

    private static double ScaleOf(TomlEntry variable) => variable["scale"] switch
    {
        null or { IsText: true, Text: "log" or "linear" } => double.NaN,
        { IsText: false, Number: > 0 and < double.PositiveInfinity } scale => scale.Number,
        var other => throw other.Needs("a positive number, or \"log\""),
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
        try
        {
            return new LinearConstraint(coefficients, lower, upper);
        }
        catch (ArgumentException error)
        {
            throw row.Fault(error.Message);
        }
    }

    private Dictionary<string, object> ReadSettings(TomlEntry root, Dictionary<string, Option> flags, Command command)
    {
        var settings = root.Entries.Where(entry => flags.ContainsKey(entry.Key))
            .ToDictionary(entry => "--" + entry.Key, entry => Setting(entry, flags[entry.Key], command));
        if (root["goal"] is not { } goal) return settings;
        if (goal.Text is not ("minimize" or "maximize")) throw goal.Needs("\"minimize\" or \"maximize\"");
        return settings.TryAdd("--maximize", goal.Text == "maximize")
            ? settings
            : throw goal.Fault("'goal' and 'maximize' say the same thing; keep one");
    }

    /// <summary>The flag's own parser judges the value, so that a file and a command line accept the same.</summary>
    private object Setting(TomlEntry entry, Option flag, Command command)
    {
        if (flag is Option<bool>) return entry.Switch;
        if (flag is Option<string[]>) return (entry.IsList ? entry.Items : [entry]).Select(Anchored).ToArray();
        if (flag is Option<string>)
        {
            return entry.IsList && flag.HelpName == "VECTOR"
                ? NumberText.Join(",", entry.Items.Select(item => item.Number))
                : Anchored(entry);
        }

        var result = command.Parse([flag.Name, entry.Word], DfoTool.Syntax);
        return result.Errors is [var error, ..]
            ? throw entry.Fault(error.Message.TrimStart('-'))
            : result.GetResult(flag)!.GetValueOrDefault<object>();
    }

    private string Anchored(TomlEntry entry) =>
        entry.Text is "" || entry.Text.Contains('\0') ? throw entry.Needs("some text")
        : PathKeys.Contains(entry.Key) ? Path.GetFullPath(entry.Text, Folder)
        : entry.Text;
}
