using Dfo.Text;

namespace Dfo.Goals;

/// <summary>A fit's model at other rows than those of its data.</summary>
internal static class Prediction
{
    /// <summary>
    /// A goal whose residuals are the predictions at the data's rows and then at the new ones; null if none are asked
    /// for. The data come along, so that a formula such as t − min(t) keeps its meaning.
    /// </summary>
    /// <exception cref="ArgumentException">The new rows do not suit the model.</exception>
    public static Goal? Predictor(this Goal goal)
    {
        if (goal.Statement.Fit is not { Predict: { } rows } fit) return null;
        if (goal.Statement.Cases is not null || goal.Statement.Labels.Any)
            throw new ArgumentException("Predictions cannot be combined with cases or choices.");
        if (fit.Model is null || fit.Columns is not { Count: > 0 } columns)
            throw new ArgumentException("Predictions need a model that is a formula of the data's columns.");
        if (columns.Keys.FirstOrDefault(name => rows.GetValueOrDefault(name) is not [_, ..]) is { } missing)
            throw new ArgumentException($"The rows to predict have no values of {Excerpt.Quote(missing)}.");
        var both = With(columns.ToDictionary(pair => pair.Key, pair => (double[])[.. pair.Value, .. rows[pair.Key]]));
        var alone = With(columns);
        double[] x = [.. goal.Statement.Variables.Select((_, i) => 0.37 + (0.11 * i))];
        double[] outputs = [], before = alone.Residuals(x, outputs), after = both.Residuals(x, outputs);
        return after.Length > before.Length && before.AsSpan().SequenceEqual(after.AsSpan(0, before.Length))
            ? both
            : throw new ArgumentException(
                "The model has a sum, a mean or an extreme of a column, which the rows to predict would change. "
                + "Write it as a number.");

        Goal With(IReadOnlyDictionary<string, double[]> data) => new(goal.Statement.Variables, new()
        {
            Definitions = goal.Statement.Definitions,
            Fit = new() { Model = fit.Model, Columns = data },
        });
    }
}
