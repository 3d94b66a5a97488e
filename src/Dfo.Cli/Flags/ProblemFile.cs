using System.CommandLine;
using System.CommandLine.Parsing;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>A TOML problem file: the command, the variables, and a default for any other flag.</summary>
internal sealed class ProblemFile
{
    private const int MaxBytes = TextFile.Megabyte;
    private const string ShellSyntax = "'|<>&;$";
    private static readonly string[] OwnKeys = ["command", "goal", "variables", "linear", "fit"];
    private static readonly string[] PathKeys =
        ["template", "history", "warm-start", "work-dir", "copy", "data", "points", "csv", "front", "at", "predict"];

    // These flags have their place under [variables], or belong to one call and not to the problem.
    private static readonly string[] VariableFlags = [.. VariableTable.Keys.Except(["unit"]), "x0", "names"];
    private static readonly string[] OtherFlags = ["linear", "minimize", "nomad"];

    private readonly string folder;
    private readonly Dictionary<string, object> settings = [];

    private ProblemFile(string folder) => this.folder = folder;

    /// <summary>The flags of a design and of its search are the keys that the file may use.</summary>
    /// <exception cref="ArgumentException">The file is at fault, at the line named.</exception>
    public static StatedProblem Read(string path) =>
        new ProblemFile(Path.GetDirectoryName(Path.GetFullPath(path))!)
            .Read(TomlEntry.Parse(TextFile.Read(path, MaxBytes), path));

    /// <summary>Reads keys that came from elsewhere, whose paths start from this folder.</summary>
    public static StatedProblem Read(TomlEntry root, string folder) => new ProblemFile(folder).Read(root);

    /// <summary>Whether a flag of this name can be stated in a file, at its top level or under the variables.</summary>
    public static bool HasPlaceFor(string key) =>
        OwnKeys.Contains(key) || VariableFlags.Contains(key) || KeysOf(TopFlags()).ContainsKey(key);

    private static Command TopFlags() => new Command("minimize")
        .With(new ProblemFlags(Flag.Text("--x0", "VECTOR", ""), ProblemKind.Design).All)
        .With(new SearchFlags().Groups.SelectMany(group => group.Flags)).With(new PointFlags().All)
        .With([new SearchFlags().At]);

    private static Dictionary<string, Option> KeysOf(Command command) => command.Options
        .Where(flag => !OtherFlags.Concat(VariableFlags).Contains(flag.Name[2..]))
        .ToDictionary(flag => flag.Name == "--constraint" ? "constraints" : flag.Name[2..]);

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

    /// <summary>Formulas are parsed here as well, where the line is known.</summary>
    private static string Formula(TomlEntry entry, Func<string, object> parse)
    {
        string text = entry.Word;
        entry.Check(() => parse(text));
        return text;
    }

    private StatedProblem Read(TomlEntry root)
    {
        var command = TopFlags();
        var fitCommand = new Command("fit").With(new FitFlags().All);
        Dictionary<string, Option> flags = KeysOf(command), fitFlags = KeysOf(fitCommand);
        string[] topKeys = [.. OwnKeys, .. flags.Keys];
        root.RefuseUnknownKeys(topKeys, _ => "The keys are command, goal, variables, linear, fit and the flags of "
            + "'dfo minimize'.", Misplaced);
        Add(root, flags, command);
        if (root["goal"] is { } goal)
        {
            if (goal.Text is not ("minimize" or "maximize")) throw goal.Needs("\"minimize\" or \"maximize\"");
            if (!settings.TryAdd("--maximize", goal.Text == "maximize"))
                throw goal.Fault("'goal' and 'maximize' say the same thing; keep one");
        }

        if (root["fit"] is { } fit)
        {
            fit.RefuseUnknownKeys(fitFlags.Keys, _ => $"[fit] has {string.Join(", ", fitFlags.Keys)}.", Above);
            Add(fit, fitFlags, fitCommand);
        }

        var program = root["command"];
        bool hasSteps = program is { IsList: true, Items: [{ IsList: true }, ..] };
        string[][] steps = program is null ? [] : [.. (hasSteps ? program.Items : [program]).Select(ReadCommand)];
        var variables = VariableTable.Read(root, topKeys, folder);
        var units = OutputDeclarations.Units(root["outputs"])
            .UnionBy(variables.Units?.ToArray() ?? [], pair => pair.Key);
        return new StatedProblem(folder, steps, settings, variables with { Units = units.ToDictionary() })
        {
            HasSteps = hasSteps,
            IsFit = root["fit"] is not null
                || settings.GetValueOrDefault("--cases") is StatedCases { DataFiles: not null },
        };

        string? Misplaced(string key) =>
            VariableFlags.Contains(key) ? "That belongs under [variables], as in R = { start = 1, lower = 0 }."
            : fitFlags.ContainsKey(key) ? "That belongs under [fit]."
            : null;

        string? Above(string key) => topKeys.Contains(key) ? VariableTable.SettingsGoFirst : null;
    }

    private void Add(TomlEntry table, Dictionary<string, Option> flags, Command command)
    {
        foreach (var entry in table.Entries.Where(entry => flags.ContainsKey(entry.Key)))
            settings[flags[entry.Key].Name] = Setting(entry, flags[entry.Key], command);
    }

    private object Setting(TomlEntry entry, Option flag, Command command) => flag.Name switch
    {
        "--cases" => CaseFlags.Read(entry, folder),
        "--outputs" => ProgramFlags.ReadOutputs(entry),
        "--objective" => entry.OneOrMore
            .Select(item => Formula(item, text => FormulaParser.Parse(((Objective)text).Text))).ToArray(),
        "--model" => Formula(entry, FormulaParser.Parse),
        "--constraint" => entry.OneOrMore
            .Select(item => Formula(item, FormulaParser.ParseConstraint)).ToArray(),
        "--define" when entry.IsTable => entry.Entries
            .Select(item => $"{item.Key}={Formula(item, FormulaParser.Parse)}").ToArray(),
        "--unit" when entry.IsTable => entry.Entries.Select(item => $"{item.Key}={item.Text}").ToArray(),
        _ => Plain(entry, flag, command),
    };

    /// <summary>The flag's own parser judges the value, so that a file and a command line accept the same.</summary>
    private object Plain(TomlEntry entry, Option flag, Command command)
    {
        if (flag is Option<bool>) return entry.Switch;
        if (flag is Option<string[]>) return entry.OneOrMore.Select(Anchored).ToArray();
        if (flag is Option<string>)
        {
            return entry.IsList && flag.HelpName is "VECTOR" or "I,J"
                ? NumberText.Join(",", entry.Items.Select(item => item.Number))
                : flag.HelpName == "COLUMN" || flag.Name == "--sheet" ? entry.Word
                : Anchored(entry);
        }

        var result = command.Parse([flag.Name, entry.Word], Flag.Syntax);
        return result.Errors is [var error, ..]
            ? throw entry.Fault(error.Message.TrimStart('-'))
            : result.GetResult(flag)!.GetValueOrDefault<object>();
    }

    private string Anchored(TomlEntry entry) =>
        entry.Text is "" || entry.Text.Contains('\0') ? throw entry.Needs("some text")
        : PathKeys.Contains(entry.Key) ? Path.GetFullPath(entry.Text, folder)
        : entry.Text;
}
