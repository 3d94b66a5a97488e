using System.Text.Json.Nodes;
using Dfo.Cli.Flags;
using Dfo.Cli.Output;

namespace Dfo.Cli.Results;

/// <summary>What <c>--json</c> prints about a yield. Fields are only ever added.</summary>
internal static class YieldJson
{
    /// <summary>The object of <c>dfo yield</c>.</summary>
    public static JsonObject Of(MinimizeResult result, UserProblem problem)
    {
        var yield = result.Yield!;
        JsonObject json = new() { ["x"] = Json.Vector(yield.X), ["names"] = Json.Strings(problem.Names) };
        AddEstimate(json, yield, "outputs");
        json["constraints"] = new JsonArray([.. yield.Constraints.Select(limit =>
            new JsonObject { ["text"] = limit.Text, ["yield"] = Json.Number(limit.Yield) })]);
        json["evaluations"] = result.Evaluations;
        json["failures"] = result.Failures;
        json["stop"] = Words.Of(result.Stop);
        json["message"] = result.Message;
        json["keptFiles"] = problem.KeptDirectory;
        return json;
    }

    /// <summary>Adds to the object of <c>dfo minimize</c>, whose outputs are those of the nominal design.</summary>
    public static void AddDesign(JsonObject json, MinimizeResult result, bool maximize)
    {
        if (result.Yield is not { } yield) return;
        AddEstimate(json, yield, "spreads");
        foreach (var (limit, own) in json["constraints"]!.AsArray().Zip(yield.Constraints))
            limit!["yield"] = Json.Number(own.Yield);
        json["yieldCost"] = Json.Number(maximize ? yield.NominalF - result.F : result.F - yield.NominalF);
        json["nominal"] = new JsonObject
        {
            ["x"] = Json.Vector(yield.NominalX),
            ["f"] = Json.Number(yield.NominalF),
            ["yield"] = Json.Number(yield.NominalYield),
        };
    }

    private static void AddEstimate(JsonObject json, YieldResult yield, string outputs)
    {
        json["yield"] = Json.Number(yield.Yield);
        json["yieldError"] = Json.Number(yield.Error);
        json["yieldMethod"] = double.IsNaN(yield.Yield) ? null : yield.IsSampled ? "sampling" : "models";
        json["yieldMessage"] = yield.Message;
        json["yieldIfHalved"] = ByName(yield.YieldIfHalved);

        // The members of a list make one array, as they do among a result's outputs.
        json[outputs] =
            new JsonObject(yield.Outputs.GroupBy(one => one.Name.EndsWith(']') ? one.Name.Split('[')[0] : one.Name)
            .Select(group => KeyValuePair.Create(group.Key, group.First().Name == group.Key
                ? (JsonNode?)Spread(group.First())
                : new JsonArray([.. group.Select(Spread)]))));
    }

    private static JsonObject Spread(OutputSpread output) => new()
    {
        ["mean"] = Json.Number(output.Mean),
        ["deviation"] = Json.Number(output.Deviation),
        ["shares"] = ByName(output.Shares),
    };

    private static JsonObject ByName(IReadOnlyDictionary<string, double> values) =>
        new(values.Select(pair => KeyValuePair.Create(pair.Key, Json.Number(pair.Value))));
}
