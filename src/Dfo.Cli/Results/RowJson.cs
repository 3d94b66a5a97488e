using System.Text.Json.Nodes;
using Dfo.Cli.Output;

namespace Dfo.Cli.Results;

/// <summary>What <c>--json</c> prints for one evaluation. Fields are only ever added.</summary>
internal static class RowJson
{
    public static JsonObject Of(EvaluatedPoint row) => new()
    {
        ["evaluation"] = row.Number,
        ["x"] = Json.Vector(row.X),
        ["f"] = Json.Number(row.Outcome.Value),
        ["outputs"] = ResultJson.Outputs(NamedOutputs(row)),
        ["violation"] = Json.Number(row.Violation),
        ["failure"] = row.Outcome.Failure,
    };

    /// <summary>The outputs and the definitions; none after a failure.</summary>
    public static OrderedDictionary<string, double> NamedOutputs(EvaluatedPoint row) =>
        row.Outcome.Reading is { } reading ? reading.Goal.NamedOutputs(row.Point, reading.Outputs) : [];
}
