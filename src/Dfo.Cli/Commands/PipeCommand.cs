using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using Dfo.Cli.Frame;
using Dfo.Cli.Pipe;
using Dfo.Text;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo pipe</c>: runs a command for another program, which states the problem and evaluates it.</summary>
internal sealed class PipeCommand : ISubcommand
{
    public IReadOnlyList<string> Examples => [];

    public IReadOnlyList<string> Usage => ["dfo pipe"];

    public Command Define() => new(
        "pipe", "Serve another program, such as the Python package, through JSON lines on standard input and output.");

    public async Task<int> RunAsync(Invocation invocation)
    {
        // The reader is not disposed: that would wait for a client that has nothing more to say.
        var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8);
        var request = new Request(await input.ReadLineAsync());
        ISubcommand served = request.Command switch
        {
            "minimize" => new MinimizeCommand(),
            "fit" => new FitCommand(),
            "check" => new CheckCommand(),
            "yield" => new YieldCommand(),
            var other => throw new ArgumentException(
                $"The command {Excerpt.Quote(other)} is not minimize, fit, yield or check."),
        };
        var command = served.Define();
        var (problem, arguments) = request.Read(command);
        var parsed = command.Parse(arguments, Flag.Syntax);
        if (parsed.Errors is [var first, ..]) throw new ArgumentException(first.Message);

        using var connection = new Connection(input, invocation.Out);
        using var result = new StringWriter();
        using var inner = new Invocation(parsed, [], result, invocation.Error, isTerminal: false, connection.Ended)
        {
            Problem = problem,
            Caller = request.Evaluates ? new Client(connection, request.WantsProgress) : null,
        };
        connection.Listen();
        int code = await served.RunAsync(inner);
        connection.Send("result", JsonNode.Parse(result.ToString())!.AsObject());
        return connection.Fault is { } fault ? throw new ArgumentException(fault) : code;
    }
}
