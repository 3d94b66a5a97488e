using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Results;

/// <summary>A yield in sentences and tables, for the terminal and the report alike.</summary>
internal sealed class YieldAnswer(YieldResult result)
{
    private const int MostOutputs = 20, MostCauses = 4;

    public string Share => double.IsNaN(result.Yield)
        ? "the yield is not known"
        : $"{Percent(result.Yield)} ± {Percent(Math.Max(result.Error, 1e-5))} of the parts pass";

    /// <summary>The limit that fails most, and the tolerance to tighten first.</summary>
    public string Advice
    {
        get
        {
            if (result.Constraints.MinBy(limit => limit.Yield) is not { Yield: < 1 } worst) return "";
            string limit = $"The limit that fails most is {worst.Text}, in {Percent(1 - worst.Yield)}.";
            if (result.YieldIfHalved.Count == 0) return limit;
            var (name, halved) = result.YieldIfHalved.MaxBy(pair => pair.Value);

            // A smaller gain may be the chance of the count.
            return halved - result.Yield > Math.Min(0.005, 0.1 * (1 - result.Yield))
                ? $"{limit} Tighten {name} first: half its tolerance would give about {Percent(halved)}."
                : $"{limit} Halving one tolerance would hardly help; 'dfo minimize --yield' moves the design instead.";
        }
    }

    /// <summary>For a search: whether the design has the wanted yield, and what that costs.</summary>
    public string Design(string label, double f)
    {
        if (double.IsNaN(result.Target)) return $"As made, {Share}.";
        string wanted = $"{Words.Rounded(100 * result.Target)}%";
        if (!result.Reaches(result.Target)) return $"This design is not shown to reach a yield of {wanted}: {Share}.";
        double cost = Math.Abs(f - result.NominalF);
        string relative = result.NominalF == 0 ? "" : $" ({Words.Rounded(100 * cost / Math.Abs(result.NominalF), 3)}%)";
        return $"As made, {Share}, where {wanted} were asked for. " + (result.X.SequenceEqual(result.NominalX)
            ? "That costs nothing, since this is the nominal optimum."
            : $"That costs {Words.Rounded(cost, 3)}{relative} in {label} beside the nominal optimum, "
                + $"{Words.Rounded(result.NominalF)}, of which about {100 * result.NominalYield:0}% pass.");
    }

    /// <summary>Without the tolerances, which a history does not hold, their column is left out.</summary>
    public IEnumerable<Table> Tables(string[] names, IReadOnlyDictionary<string, Variation>? varies)
    {
        yield return new("yields", ["limits", "pass"],
            [.. result.Constraints.Select(limit => (string[])[limit.Text, Percent(limit.Yield)])]);
        yield return new(
            "tolerances", ["tolerances", "nominal", .. varies is null ? [] : (string[])["varies"], "yield if halved"],
            [.. names.Zip(result.X).Where(one => result.YieldIfHalved.ContainsKey(one.First))
                .OrderByDescending(one => result.YieldIfHalved[one.First]).Select(one => (string[])
                [
                    one.First, Words.Rounded(one.Second), .. varies is null ? [] : (string[])[$"{varies[one.First]}"],
                    Percent(result.YieldIfHalved[one.First]),
                ])]);
        var outputs = result.Outputs.Take(MostOutputs).Select(output => (string[])
            [output.Name, Words.Rounded(output.Mean, 5), Words.Rounded(output.Deviation, 3), Causes(output)]);
        yield return new("spreads", ["as made", "mean", "deviation", "shares of the variance"],
        [
            .. outputs,
            .. result.Outputs.Count > MostOutputs
            ? [[$"and {result.Outputs.Count - MostOutputs} more", "", "", ""]] : (string[][])[],
        ]);
    }

    /// <summary>A pointer to the yield, for an ordinary result that lies on a limit; otherwise empty.</summary>
    public static string Hint(MinimizeResult result) =>
        result is { Feasible: true, Fit: null, Yield: null } && result.Constraints.Any(limit => limit.Active)
            ? "Parts made with tolerances may miss the active limits; 'dfo yield' says how many."
            : "";

    /// <summary>A share near 0 or 1 keeps the digits that tell it from them.</summary>
    public static string Percent(double share) =>
        (100 * share).ToString(Math.Min(share, 1 - share) switch
        {
            0 => "0",
            < 1e-4 => "0.000",
            < 0.01 => "0.00",
            _ =>
            "0.0"
        }, null) + "%";

    private static string Causes(OutputSpread output) =>
        string.Join(", ", output.Shares.Where(pair => pair.Value >= 0.005)
        .OrderByDescending(pair => pair.Value).Take(MostCauses)
        .Select(pair => $"{Excerpt.OneLine(pair.Key)} {100 * pair.Value:0}%"));
}
