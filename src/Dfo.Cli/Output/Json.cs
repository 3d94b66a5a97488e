using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dfo.Curvature;

namespace Dfo.Cli.Output;

/// <summary>Builds and prints what <c>--json</c> shows. A missing or non-finite number is null.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray? Vector(IEnumerable<double>? values) =>
        values is null ? null : new([.. values.Select(value => Number(value))]);

    public static JsonArray Strings(IEnumerable<string> values) => new([.. values.Select(value => (JsonNode)value)]);

    /// <summary>The object that <c>dfo check</c> prints. Variables are counted from 1.</summary>
    public static JsonObject Curvature(CurvatureResult result) => new()
    {
        ["verdict"] = Words.Of(result.Verdict),
        ["certified"] = result.Certified,
        ["method"] = Words.Of(result.Method),
        ["build"] = (int?)result.Scan?.Build,
        ["order"] = result.Scan?.OrderName,
        ["evidence"] = result.Evidence,
        ["lambda"] = Number(result.Lambda),
        ["direction"] = Vector(result.Direction),
        ["block"] = Vector(result.Block.Select(index => index + 1.0)),
        ["iterations"] = result.Iterations,
        ["evaluations"] = result.Evaluations,
        ["h"] = Number(result.H),
        ["scale"] = Vector(result.Scale),
        ["gradientNorm"] = Number(result.GradientNorm),
        ["stationary"] = result.Stationary,
        ["paperBound"] = Number(result.PaperBound),
        ["margin"] = Number(result.Margin),
        ["message"] = result.Message,
    };

    public static void Print(TextWriter output, JsonObject result) => output.WriteLine(result.ToJsonString(Layout));
}
