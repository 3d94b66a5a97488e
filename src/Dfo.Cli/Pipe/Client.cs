using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Cli.Pipe;

/// <summary>The program at the other end of the pipes, as a blackbox.</summary>
internal sealed class Client(Connection connection, bool wantsProgress) : ICaller
{
    /// <summary>The answers that were paid for to learn the outputs, which the run then asks for first.</summary>
    private readonly ConcurrentDictionary<double[], JsonObject> early = new(PointComparer.Instance);

    private string[]? names;

    public IEnumerable<string>? Outputs(Invocation invocation, double[] start, MinimizeOptions options)
    {
        connection.Labels = PointLabels.Of(options.Allowed);
        connection.Conditions = options.Cases is { } cases ? [.. CaseTable.ConditionsOf(cases).Properties.Keys] : [];
        string[]? outputs = options.Outputs?.ToArray()
            ?? new OutputDiscovery(invocation, start, options).Find(AskEarly);
        names = outputs is null ? null : new OutputLayout(outputs).Names;
        return outputs;
    }

    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken) =>
        Read(early.TryRemove(trial.Point, out var answer)
            ? answer : await connection.AskAsync(trial, cancellationToken));

    public void Report(MinimizeProgress progress)
    {
        if (!wantsProgress) return;
        connection.Send("progress", new()
        {
            ["evaluations"] = progress.Evaluations,
            ["x"] = connection.Point(progress.X),
            ["f"] = Json.Number(progress.F),
            ["feasible"] = progress.Feasible,
        });
    }

    /// <summary>JSON has no NaN, so anything but a number stands for one.</summary>
    private static double[] Numbers(JsonNode? node) => node is JsonArray list
        ? [.. list.SelectMany(Numbers)]
        : [node?.GetValueKind() == JsonValueKind.Number && NumberText.TryParse(node.ToJsonString(), out double value)
            ? value
            : double.NaN];

    private async Task<JsonNode?> AskEarly(Trial trial, CancellationToken token) =>
        (early[trial.Point] = await connection.AskAsync(trial, token))["outputs"];

    private Outcome Read(JsonObject answer) => answer["outputs"] switch
    {
        _ when answer["failed"] is { } reason => Outcome.Failed(reason.ToString()),
        JsonObject named when names is not null => Array.Find(names, name => !named.ContainsKey(name)) is { } missing
            ? Outcome.Failed($"{missing} is missing")
            : Outcome.OfLists(Array.ConvertAll(names, name => Numbers(named[name]))),
        JsonObject named => Outcome.OfOutputs(named.SelectMany(pair => Numbers(pair.Value))),
        JsonArray list => Outcome.OfOutputs(Numbers(list)),
        var number => Outcome.Of(Numbers(number)[0]),
    };
}
