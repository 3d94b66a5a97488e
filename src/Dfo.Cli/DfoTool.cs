using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using Dfo.Cli.Commands;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Text;

namespace Dfo.Cli;

/// <summary>
/// Finds the command that the user named, runs it, and turns every fault into one line and an exit code.
/// </summary>
internal static class DfoTool
{
    public static async Task<int> RunAsync(
        string[] arguments, TextWriter output, TextWriter error,
        bool isTerminal = false, CancellationToken cancellation = default)
    {
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            var commands = Subcommands().ToDictionary(subcommand => subcommand.Define());
            int dashes = Array.IndexOf(arguments, "--");
            string[] own = dashes < 0 ? arguments : arguments[..dashes];
            own = own switch { [] => ["--help"], ["help", .. var rest] => [.. rest, "--help"], _ => own };
            var parsed = Root(commands.Keys).Parse(own, Flag.Syntax);
            if (parsed.Action is HelpAction || own is ["--version"]) return Explain(parsed, commands, output);
            RefuseMistakes(parsed);

            string[] program = dashes < 0 ? [] : arguments[(dashes + 1)..];
            using var invocation = new Invocation(parsed, program, output, error, isTerminal, cancellation);
            return await commands[parsed.CommandResult.Command].RunAsync(invocation);
        }
        catch (Exception fault)
        {
            var (code, message) = Classify(fault);
            error.WriteLine($"dfo: {Excerpt.OneLine(message)}");
            if (Environment.GetEnvironmentVariable("DFO_TRACE") == "1") error.WriteLine(fault);
            return code;
        }
    }

    /// <summary>In the order of the help.</summary>
    private static ISubcommand[] Subcommands() =>
    [
        new InitCommand(), new TryCommand(), new MinimizeCommand(), new FitCommand(), new YieldCommand(),
        new EvaluateCommand(), new AskCommand(), new TellCommand(),
        new CheckCommand(), new ReportCommand(), new CompareCommand(),
        new QpCommand(), new KktCommand(), new BenchCommand(), new ProblemsCommand(), new PipeCommand(),
    ];

    private static RootCommand Root(IEnumerable<Command> commands)
    {
        var root = new RootCommand(
            "Improve a design or calibrate a model with few runs of your simulation, and without derivatives.");
        root.Directives.Clear();
        foreach (var command in commands)
        {
            command.SetAction(_ => { });
            root.Add(command);
        }

        return root;
    }

    private static int Explain(ParseResult parsed, Dictionary<Command, ISubcommand> commands, TextWriter output)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.Action is not HelpAction) parsed.Invoke(new InvocationConfiguration { Output = output });
        else if (commands.TryGetValue(command, out var chosen)) Help.Of(output, command, chosen);
        else Help.Overview(output, command, commands);
        return ExitCode.Result;
    }

    private static void RefuseMistakes(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string[] names = [.. command.Subcommands.Select(subcommand => subcommand.Name)];
        if (command is RootCommand)
        {
            string typed = parsed.Tokens[0].Value;
            throw new ArgumentException(
                $"There is no command {Excerpt.Quote(typed)}; "
                    + $"there are {string.Join(", ", names)}.{Suggestion.For(typed, names)}");
        }

        // An unknown flag would otherwise be taken for a file's name.
        var loose = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value);
        if (loose.Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word is ['-', '-' or (>= 'a' and <= 'z'), ..]) is { } flag)
        {
            string name = flag.Split('=')[0];
            string suggestion = (command.Name, name) switch
            {
                ("fit", "--objective" or "--maximize" or "--minimize") => " A fit minimizes its --loss.",
                ("minimize", _) when new FitFlags().All.Any(option => option.Name == name) =>
                    " That belongs to 'dfo fit'.",
                _ => Suggestion.For(name, command.Options.Select(option => option.Name)),
            };
            throw new ArgumentException($"'dfo {command.Name}' has no flag {Excerpt.Quote(flag)}.{suggestion}");
        }

        if (parsed.UnmatchedTokens is [var stray, ..])
        {
            throw new ArgumentException($"'dfo {command.Name}' did not expect {Excerpt.Quote(stray)}. "
                + "Write a vector without spaces and a formula in quotes, and put an external program after --.");
        }

        if (parsed.Errors is [var first, ..]) throw new ArgumentException(first.Message);
    }

    private static (int Code, string Message) Classify(Exception fault) => fault switch
    {
        ArgumentException bad => (ExitCode.BadInput, bad.Message.Replace($" (Parameter '{bad.ParamName}')", "")),
        OperationCanceledException => (ExitCode.Interrupted, "Interrupted."),
        IOException or UnauthorizedAccessException => (ExitCode.Failed, fault.Message),
        OutOfMemoryException => (ExitCode.Failed, "There is not enough memory for a problem of this size."),
        _ => (ExitCode.Failed, $"Internal error ({fault.GetType().Name}; DFO_TRACE=1 shows where): {fault.Message}"),
    };
}
