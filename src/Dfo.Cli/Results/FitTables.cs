using System.Globalization;
using Dfo.Cli.Input;
using Dfo.Cli.Output;

namespace Dfo.Cli.Results;

/// <summary>What a fit adds to a result: the strongest correlations, and the rows that it matches worst.</summary>
internal static class FitTables
{
    private const int MostShown = 3;

    public static IEnumerable<Table> Of(Answer answer) =>
        answer.Result.Fit is { } fit ? [Correlations(fit, answer.Names), WorstRows(fit, answer.Data)] : [];

    /// <summary>The size of the residuals, and any doubt about the errors.</summary>
    public static string Quality(FitResult fit)
    {
        double rms = Math.Sqrt(fit.Residuals.Average(residual => residual * residual));
        return $"The {fit.Residuals.Count} residuals have a root mean square of {Words.Rounded(rms, 3)}. "
            + (double.IsNaN(fit.ChiSquared) ? "" : $"χ² is {Words.Rounded(fit.ChiSquared, 4)}. ")
            + (fit.Errors?.Any(double.IsFinite) == true ? "± is one standard error. " : "") + fit.Message;
    }

    /// <summary>Each row that was asked for, with its prediction.</summary>
    public static Table Predictions(FitResult fit, IReadOnlyDictionary<string, double[]> rows) => new(
        "predictions", [.. rows.Keys, "prediction"],
        [.. fit.Predictions.Zip(fit.PredictionErrors).Select((row, k) => (string[])
        [
            .. rows.Values.Select(column => Words.Rounded(column[k])),
            row.Second > 0 ? Phrases.WithError(row.First, row.Second) : Words.Rounded(row.First),
        ])]);

    private static Table Correlations(FitResult fit, string[] names)
    {
        var pairs = from i in Enumerable.Range(0, fit.Correlations?.Count ?? 0)
                    from j in Enumerable.Range(0, i)
                    let value = fit.Correlations![i][j]
                    where !double.IsNaN(value)
                    orderby Math.Abs(value) descending
                    select (string[])[$"{names[j]} and {names[i]}", value.ToString(
                        Math.Abs(value) < 0.9995 ? "f3" : "f6", CultureInfo.InvariantCulture)];
        return new("correlations", ["strongest correlations", ""], [.. pairs.Take(MostShown)]);
    }

    private static Table WorstRows(FitResult fit, Measurements? data)
    {
        var worst = fit.Residuals.Index().OrderByDescending(row => Math.Abs(row.Item)).Take(MostShown);
        if (data is null)
        {
            return new("worst", ["worst rows", "residual"],
                [.. worst.Select(row => (string[])[$"{row.Index + 1}", Words.Rounded(row.Item, 3)])]);
        }

        string[] header = ["worst rows", "measured", "predicted", data.Sigma is null ? "residual" : "residual / sigma"];
        return new("worst", header, [.. worst.Select(row => (string[])
        [
            (data.Experiments is { } labels ? $"{labels[row.Index]}, " : "")
                + (data.Lines is { } lines ? $"line {lines[row.Index]}" : $"row {row.Index + 1}")
                + (data.Along is var (name, values) ? $", {name} = {Words.Rounded(values[row.Index])}" : ""),
            Words.Rounded(data.Measured[row.Index]),
            Words.Rounded(data.Predicted(row.Index, row.Item)),
            Words.Rounded(row.Item, 3),
        ])]);
    }
}
