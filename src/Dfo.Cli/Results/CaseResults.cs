using System.Text.Json.Nodes;
using Dfo.Cli.Output;

namespace Dfo.Cli.Results;

/// <summary>What cases add to a result: the limits and the outputs in each.</summary>
internal static class CaseResults
{
    private const int MostRows = 64, MostColumns = 8;

    /// <summary>
    /// A row for each case, and a column for each constraint that holds for each, or that one decides.
    /// </summary>
    public static Table Limits(IReadOnlyList<ConstraintResult> constraints, string[] cases, bool feasible)
    {
        var limits = constraints.Where(limit => limit.Case is not null).OrderByDescending(limit => limit.Active)
            .Take(MostColumns).ToList();
        var shown = cases.Index().Where(one =>
            limits.Count > 0 && (cases.Length <= MostRows || limits.Exists(limit => limit.Case == one.Item)));
        return new("limits-by-case", ["limits by case", .. limits.Select(limit => limit.Text)], [.. shown.Select(one =>
            (string[])[one.Item,
                .. limits.Select(limit => $"{Value(limit, one.Index)} {Mark(limit, one.Item)}".Trim())])]);

        static string Value(ConstraintResult limit, int index) =>
            index < limit.ByCase?.Count ? Words.Rounded(limit.ByCase[index]) : "";

        string Mark(ConstraintResult limit, string label) => limit.Case != label ? ""
            : !feasible && limit.Violation > 0 ? "(broken)"
            : limit.Active ? "(binds)"
            : "(closest)";
    }

    /// <summary>The outputs that are one number in each case, side by side.</summary>
    public static Table Outputs(Answer answer)
    {
        string[] names = Shown(answer);
        return new("outputs-by-case", ["outputs by case", .. names], [.. answer.Cases.Where(_ => names.Length > 0)
            .Select(label => (string[])[label, .. names.Select(name => answer.Units.Beside(
                Words.Rounded(answer.Result.Outputs.GetValueOrDefault($"{name}[{label}]", double.NaN)), name))])]);
    }

    /// <summary>The names of those outputs.</summary>
    public static string[] Shown(Answer answer) => answer.Cases.Length is 0 or > MostRows ? [] :
        [.. answer.Result.Outputs.Keys.Select(key => key.Split('[')[0]).Distinct()
            .Where(name => answer.Result.Outputs.ContainsKey($"{name}[{answer.Cases[0]}]")).Take(MostColumns)];

    /// <summary>Adds the labels, and makes each output a list with a member for each case.</summary>
    public static void AddTo(JsonObject json, MinimizeResult result, string[] cases)
    {
        if (cases is []) return;
        json["cases"] = Json.Strings(cases);
        json["outputs"] = new JsonObject(result.Outputs.GroupBy(pair => pair.Key.Split('[')[0])
            .Select(output => KeyValuePair.Create(output.Key, Output(output))));
        foreach (var (limit, own) in result.Constraints.Zip(json["constraints"]!.AsArray()))
            (own!["case"], own["byCase"]) = (limit.Case, Json.Vector(limit.ByCase));

        JsonNode? Output(IGrouping<string, KeyValuePair<string, double>> output) =>
            output.First().Key == output.Key ? Json.Number(output.First().Value)
            : output.First().Key != $"{output.Key}[{cases[0]}][1]" ? Json.Vector(output.Select(pair => pair.Value))
            : new JsonArray([.. output.GroupBy(pair => pair.Key[..pair.Key.LastIndexOf('[')], pair => pair.Value)
                .Select(Json.Vector)]);
    }
}
