using System.Text.Json.Nodes;
using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Results;

/// <summary>What choices add to a result: the labels of the design, and what became of the others.</summary>
internal static class ChoiceResults
{
    private const int MostShown = 8;

    /// <summary>Adds the label of each choice at a point, if there are choices.</summary>
    public static JsonObject WithChoices(
        this JsonObject json, PointLabels labels, string[] names, IReadOnlyList<double> x)
    {
        if (!labels.Any) return json;
        json["choices"] = x.Count == 0 ? null : new JsonObject(
            labels.Places.Select(i => KeyValuePair.Create(names[i], (JsonNode?)labels.Show(i, x[i]))));
        return json;
    }

    public static void AddTo(JsonObject json, MinimizeResult result, PointLabels labels, string[] names)
    {
        if (!labels.Any) return;
        json.WithChoices(labels, names, result.X)["alternatives"] = new JsonArray([.. result.Alternatives.Select(one =>
            new JsonObject
            {
                ["name"] = one.Name,
                ["label"] = one.Label,
                ["x"] = one.X.Count == 0 ? null : Json.Vector(one.X),
                ["f"] = Json.Number(one.F),
                ["feasible"] = one.Feasible,
                ["evaluations"] = one.Evaluations,
                ["refined"] = Words.Of(one.Refined),
            }.WithChoices(labels, names, one.X))]);
    }

    /// <summary>For each choice its best other labels, and those that were never tried.</summary>
    public static Table Alternatives(Answer answer)
    {
        List<string[]> rows = [];
        foreach (var choice in answer.Result.Alternatives.GroupBy(one => one.Name))
        {
            var tried = choice.Where(one => one.Refined != Refinement.Untried).ToList();
            rows.AddRange(tried.Take(MostShown).Select(one => (string[])
            [
                $"{one.Name} = {one.Label}",
                one.X.Count == 0 ? "failed" : Words.Rounded(one.F) + (one.Feasible ? "" : ", not feasible"),
                one.Refined == Refinement.Probed ? "no" : Words.Of(one.Refined), $"{one.Evaluations}",
            ]));
            if (tried.Count > MostShown) rows.Add([$"{tried.Count - MostShown} more for {choice.Key}", "", "", ""]);
            string[] untried = [.. choice.Except(tried).Select(one => one.Label)];
            if (untried.Length > 0) rows.Add([$"{choice.Key} = {Listing.Of(untried)}", "never tried", "", "0"]);
        }

        return new("alternatives", ["alternative", $"best {answer.Label}", "refined", "designs"], rows);
    }
}
