using Dfo.Goals;
using Dfo.Trials;
using MathNet.Numerics.Distributions;

namespace Dfo.DirectSearch.Stochastic;

/// <summary>A point's mean outputs, with the error of everything that the goal makes of them.</summary>
/// <param name="Mean">The sample of those means.</param>
/// <param name="Errors">For each node of the goal's tape; twice this is about a 95% interval.</param>
internal sealed record Measurement(Sample Mean, double[] Errors)
{
    /// <summary>The normal quantiles for 95%, on one side and on both.</summary>
    private const double OneSided = 1.645, TwoSided = 1.96;

    public double Error => Errors[Goal.Compiled.Objective];

    private Goal Goal => Mean.Reading!.Goal;

    /// <summary>
    /// Pays for fresh draws, which no choice among values has biased. The errors come from the jackknife, so they hold
    /// for any formula and for outputs that scatter together. Null with fewer than two values.
    /// </summary>
    public static async ValueTask<Measurement?> OfAsync(Evaluator evaluator, double[] point, int count, int since)
    {
        await evaluator.In(Phase.Check).DrawAsync([.. Enumerable.Repeat(point, count)]);
        var (goal, x) = (evaluator.Problem.Goal, evaluator.Problem.Variables.ToUser(point));
        double[][] draws = [.. evaluator.Ledger.Paid.Skip(since).Where(row => row.Point.SequenceEqual(x))
            .Select(row => goal.Judge(x, row.Outcome).Reading?.Outputs).OfType<double[]>()];
        int k = draws.Length;
        if (k < 2) return null;
        double[] mean = [.. draws[0].Select((first, j) => first + draws.Average(draw => draw[j] - first))];
        if (Pooling.Of(goal, point, x, mean) is not { } sample) return null;
        double[] all = goal.Evaluate(x, mean), squares = new double[all.Length];
        foreach (double[] draw in draws)
        {
            double[] without = goal.Evaluate(x, [.. mean.Select((value, j) => value + ((value - draw[j]) / (k - 1)))]);
            for (int i = 0; i < all.Length; i++) squares[i] += Math.Pow(without[i] - all[i], 2);
        }

        // Few draws know their own scatter poorly, so Student's distribution widens the error.
        double widening = StudentT.InvCDF(0, 1, k - 1, 0.975) / TwoSided;
        return new(
            sample with { Draws = k }, Array.ConvertAll(squares, sum => widening * Math.Sqrt(sum * (k - 1) / k)));
    }

    /// <summary>Whether each inequality holds with 95% confidence, and each equality within its 95% interval.</summary>
    public bool IsFeasible(Tolerances tolerances) => Missed(tolerances, -OneSided).Length == 0;

    /// <summary>The constraints that are missed with 95% confidence.</summary>
    public int[] Broken(Tolerances tolerances) => Missed(tolerances, OneSided);

    /// <summary>The constraints that are not met with 95% confidence.</summary>
    public int[] Doubtful(Tolerances tolerances) => Missed(tolerances, -OneSided);

    /// <summary>Whether the objective, signed so that lower is better, is this low with 95% confidence.</summary>
    public bool IsBelow(double value) => Mean.Value + (OneSided * Error) <= value;

    /// <summary>
    /// Any other sample with the errors that this one suggests. As the best of many draws it may have been lucky, so
    /// those are doubled, and they grow with a value that is larger than here.
    /// </summary>
    public Measurement Lent(Sample other)
    {
        double growth = Goal.Compiled.Modelled.Select(j => Math.Abs(other.Outputs[j] / Mean.Outputs[j]))
            .Where(double.IsFinite).DefaultIfEmpty().Max();
        double factor = 2 * Math.Sqrt((double)Mean.Draws / other.Draws) * Math.Clamp(growth, 1, 1.5);
        return new(other, Array.ConvertAll(Errors, error => factor * error));
    }

    private int[] Missed(Tolerances tolerances, double errors) => [.. Goal.Rows.Where((row, i) =>
        (row.IsEquality
            ? Math.Abs(Mean.Rows[i]) - (TwoSided * Errors[row.Node]) : Mean.Rows[i] - (errors * Errors[row.Node]))
        > (tolerances.Given ?? (Errors[row.Node] > 0 ? 0 : tolerances[i]))).Select(row => row.Constraint).Distinct()];
}
