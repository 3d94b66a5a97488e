using System.Text.Json.Nodes;
using Dfo.Cli.Flags;
using Dfo.Cli.Output;

namespace Dfo.Cli.Results;

/// <summary>What <c>--json</c> prints for a run. Fields are only ever added.</summary>
internal static class ResultJson
{
    public static JsonObject Of(MinimizeResult result, UserProblem problem, MinimizeOptions options)
    {
        JsonObject json = new()
        {
            ["x"] = Json.Vector(result.X),
            ["f"] = Json.Number(result.F),
            ["names"] = Json.Strings(problem.Names),
        };
        ChoiceResults.AddTo(json, result, problem.Choices, problem.Names);
        if (problem.Goal.Units is { Count: > 0 } units)
            json["units"] = new JsonObject(units.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));
        if (options.Stochastic) json["fError"] = Json.Number(result.FError);
        if (options.Stochastic) json["outputErrors"] = Outputs(result.OutputErrors);
        AddStanding(json, result.Outputs, result.Feasible, result.Constraints);
        CaseResults.AddTo(json, result, problem.Cases);
        if (options.Fit is { Loss: var loss }) AddFit(json, result.Fit, loss);
        if (problem.Fit?.Remark is { } remark) json["dataMessage"] = remark;
        YieldJson.AddDesign(json, result, problem.Maximize);
        if (options.Starts > 1) json["minima"] = new JsonArray([.. result.Minima.Select(Minimum)]);
        if (result.Objectives.Count > 0) AddFront(json, result);

        json["evaluations"] = result.Evaluations;
        json["failures"] = result.Failures;
        json["evaluationsByPhase"] = new JsonObject(
            result.EvaluationsByPhase.Select(pair => KeyValuePair.Create(Words.Of(pair.Key), (JsonNode?)pair.Value)));
        json["escapes"] = result.Escapes;
        json["stop"] = Words.Of(result.Stop);
        json["message"] = result.Message;
        json["curvature"] = result.Curvature is { } curvature ? Json.Curvature(curvature) : null;
        json["boundPrices"] = PerVariable(result.BoundPrices);
        json["effects"] = PerVariable(result.Effects);
        json["keptFiles"] = problem.KeptDirectory;
        return json;

        static JsonArray? PerVariable(IReadOnlyList<double> values) => values.Count > 0 ? Json.Vector(values) : null;
    }

    /// <summary>The outputs at a point, and how the constraints stand there.</summary>
    public static void AddStanding(
        JsonObject json, IEnumerable<KeyValuePair<string, double>> outputs, bool feasible,
        IEnumerable<ConstraintResult> constraints)
    {
        json["outputs"] = Outputs(outputs);
        json["feasible"] = feasible;
        json["constraints"] = new JsonArray([.. constraints.Select(constraint => new JsonObject
        {
            ["text"] = constraint.Text,
            ["value"] = Json.Number(constraint.Value),
            ["violation"] = Json.Number(constraint.Violation),
            ["active"] = constraint.Active,
            ["multiplier"] = Json.Number(constraint.Multiplier),
            ["error"] = Json.Number(constraint.Error),
        })]);
    }

    /// <summary>A list's members are named s[1], s[2], …, and make one array.</summary>
    public static JsonObject Outputs(IEnumerable<KeyValuePair<string, double>> outputs)
    {
        return new(outputs.GroupBy(pair => ListOf(pair.Key) ?? pair.Key).Select(group =>
            KeyValuePair.Create(group.Key, ListOf(group.First().Key) is null
                ? Json.Number(group.First().Value)
                : Json.Vector(group.Select(pair => pair.Value)))));

        static string? ListOf(string name) => name.EndsWith(']') && name.LastIndexOf('[') is > 0 and int end
            && int.TryParse(name.AsSpan()[(end + 1)..^1], out _) ? name[..end] : null;
    }

    private static void AddFront(JsonObject json, MinimizeResult result)
    {
        json["objectives"] = Json.Strings(result.Objectives);
        json["maximized"] = new JsonArray([.. result.Maximized.Select(isMaximized => (JsonNode)isMaximized)]);
        json["front"] = new JsonArray([.. result.Front.Select(design => new JsonObject
        {
            ["x"] = Json.Vector(design.X),
            ["objectives"] = Json.Vector(design.Objectives),
            ["outputs"] = Outputs(design.Outputs),
        })]);
        json["exchange"] = Json.Vector(result.Exchange);
        json["exchangeEstimated"] = result.IsExchangeEstimated;
    }

    private static void AddFit(JsonObject json, FitResult? fit, Loss loss)
    {
        json["residuals"] = Json.Vector(fit?.Residuals);
        if (fit?.Predictions.Count > 0)
        {
            json["predictions"] = Json.Vector(fit.Predictions);
            json["predictionErrors"] = Json.Vector(fit.PredictionErrors);
        }

        if (loss != Loss.Squares) return;
        json["errors"] = Json.Vector(fit is null ? null : fit.Errors ?? json["x"]!.AsArray().Select(_ => double.NaN));
        json["correlations"] = fit?.Correlations is { } rows ? new JsonArray([.. rows.Select(Json.Vector)]) : null;
        json["undetermined"] = Json.Strings(fit?.Undetermined ?? []);
        json["fitMessage"] = fit?.Message;
        if (fit?.DefinitionErrors.Count > 0) json["definitionErrors"] = Outputs(fit.DefinitionErrors);
        if (fit is null or { ChiSquared: double.NaN }) return;
        json["chiSquared"] = Json.Number(fit.ChiSquared);
        json["lacksFit"] = fit.LacksFit;
    }

    private static JsonObject Minimum(Minimum end) => new()
    {
        ["x"] = Json.Vector(end.X),
        ["f"] = Json.Number(end.F),
        ["count"] = end.Count,
        ["feasible"] = end.Feasible,
        ["stop"] = Words.Of(end.Stop),
        ["curvature"] = end.Curvature is { } curvature ? Json.Curvature(curvature) : null,
    };
}
