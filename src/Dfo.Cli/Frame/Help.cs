using System.CommandLine;
using Dfo.Cli.Output;

namespace Dfo.Cli.Frame;

/// <summary>Writes what a command is for, how to call it, examples, and then its flags by task.</summary>
internal static class Help
{
    private const int Column = 30;

    public static void Overview(TextWriter output, Command root, IReadOnlyDictionary<Command, ISubcommand> commands)
    {
        Opening(output, root, ["dfo COMMAND [options]", "dfo COMMAND --help", "dfo --version"], []);
        Section(
            output, "Commands", root.Subcommands.Select(command => (command.Name, command.Description)), column: 12);
        Lines(output, "Examples", root.Subcommands.SelectMany(command => commands[command].Examples.Take(1)));
    }

    public static void Of(TextWriter output, Command command, ISubcommand subcommand)
    {
        string arguments = string.Concat(command.Arguments.Select(argument => $" [{argument.Name}]"));
        Opening(output, command, subcommand.Usage ?? [$"dfo {command.Name}{arguments} [options]"], subcommand.Examples);
        Section(output, "Arguments", command.Arguments.Select(argument => (argument.Name, argument.Description)));
        var groups = subcommand.Groups.ToList();
        var others = command.Options.Except(groups.SelectMany(group => group.Flags));
        foreach (var group in groups.Append(new(groups.Count > 0 ? "Other options" : "Options", others)))
            Section(output, group.Title, group.Flags.Select(flag => (Label(flag), flag.Description)));
    }

    private static void Opening(
        TextWriter output, Command command, IEnumerable<string> usage, IEnumerable<string> examples)
    {
        foreach (string line in Words.Wrap(command.Description ?? "", Terminal.ProseWidth(output)))
            output.WriteLine(line);
        Lines(output, "Usage", usage);
        Lines(output, "Examples", examples);
    }

    private static string Label(Option flag) =>
        string.Join(", ", flag.Aliases.Prepend(flag.Name)) + (flag.HelpName is { } value ? " " + value : "");

    private static void Section(
        TextWriter output, string title, IEnumerable<(string Label, string? Text)> entries, int column = Column) =>
        Lines(output, title, entries.SelectMany(entry =>
        {
            string[] text = [.. Words.Wrap(entry.Text ?? "", Terminal.ProseWidth(output) - column)];
            if (entry.Label.Length + 4 > column || text.Length == 0) text = ["", .. text];
            return text.Select((line, i) => ((i == 0 ? entry.Label : "").PadRight(column - 2) + line).TrimEnd());
        }));

    private static void Lines(TextWriter output, string title, IEnumerable<string> lines)
    {
        foreach (var (i, line) in lines.Index())
        {
            if (i == 0) output.WriteLine($"{Environment.NewLine}{title}:");
            output.WriteLine($"  {line}");
        }
    }
}
