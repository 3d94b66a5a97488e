using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// Turns scaled displacements from x into feasible points and their values, and notes what went wrong.
/// </summary>
internal sealed class Sampler(IValueSource source, Polyhedron region, double[] x, double[] scale)
{
    private const int RepairSweeps = 30;

    /// <summary>A difference beyond this is a penalty in place of a failure, or about to overflow.</summary>
    private const double LargestDifference = 1e290;

    private double steepest;

    public int BatchSize => Math.Max(1, source.BatchSize);

    /// <summary>f(x), once <see cref="StartAsync"/> has run.</summary>
    public double Centre { get; private set; }

    /// <summary>The points that the source has answered, free or not.</summary>
    public int Answered { get; private set; }

    public bool IsOutOfBudget { get; private set; }

    /// <summary>The values missing since <see cref="Forget"/>, other than for want of budget.</summary>
    public int Failures { get; private set; }

    /// <summary>The largest size of a value since <see cref="Forget"/>.</summary>
    public double Largest { get; private set; }

    /// <summary>The furthest that rounding has moved a point since <see cref="Forget"/>.</summary>
    public double Drift { get; private set; }

    /// <inheritdoc cref="IValueSource.Rounding"/>
    public double Rounding => source.Rounding;

    /// <summary>The scaled distance by which rounding can move a point near x.</summary>
    public double Granularity => Roundoff.Epsilon * Vectors.Norm([.. MovableSizes()]);

    /// <summary>The largest scaled size of a variable, or 1 if that is more.</summary>
    public double Extent => MovableSizes().Append(1).Max();

    /// <summary>The most that a scaled displacement is stretched in the user's variables.</summary>
    public double Stretch => Movable().Select(i => scale[i]).DefaultIfEmpty(1).Max();

    /// <summary>The scaled displacement of each point that was known before, and how much f rises there.</summary>
    public IEnumerable<(double[] Step, double Rise)> Known => source.Known.Select(known =>
        (known.Point.Select((value, i) => (value - x[i]) / scale[i]).ToArray(), known.Value - Centre));

    /// <summary>Reads f(x). False if there is no value.</summary>
    public async ValueTask<bool> StartAsync()
    {
        Centre = (await AskAsync([[.. x]]).ConfigureAwait(false))[0];
        Largest = Math.Abs(Centre);
        return double.IsFinite(Centre);
    }

    /// <summary>Starts a new record of failures and sizes, so that one stencil's do not burden the next.</summary>
    public void Forget()
    {
        (Failures, Largest, Drift, steepest) = (0, Math.Abs(Centre), 0, 0);
        source.Forget();
    }

    /// <summary>The sizes that have been recorded.</summary>
    public (double Largest, double Drift, double Steepest) Record => (Largest, Drift, steepest);

    /// <summary>Returns to an earlier record, to use that stencil again.</summary>
    public void Recall((double Largest, double Drift, double Steepest) record) => (Largest, Drift, steepest) = record;

    /// <summary>
    /// What rounding adds to the error of a value: in f itself, and through the gradient where a point moved.
    /// </summary>
    public double RoundingError(int axes, double h) =>
        (2 * Roundoff.Epsilon * Largest) + (4 * Math.Sqrt(axes) * steepest * (Drift + (Roundoff.Epsilon * h)));

    /// <summary>The values at x plus each displacement, NaN where there is none.</summary>
    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> displacements)
    {
        double[]?[] points = [.. displacements.Select(Point)];
        double[] answers = await AskAsync([.. points.OfType<double[]>()]).ConfigureAwait(false);
        double[] values = new double[points.Length];
        for (int k = 0, answer = 0; k < points.Length; k++)
        {
            values[k] = points[k] is null ? double.NaN : answers[answer++];
            if (points[k] is not { } point || Overflows(displacements[k], values[k]))
            {
                values[k] = double.NaN;
                Failures++;
            }
            else if (!double.IsNaN(values[k]))
            {
                Note(displacements[k], point, values[k]);
            }
        }

        return values;
    }

    /// <summary>x plus the displacement, with what rounding broke mended; null if it is not feasible.</summary>
    public double[]? Point(double[] displacement)
    {
        // A speck that should be zero would break a constraint whose terms are all zero, since that has no tolerance.
        double speck = region.Linear.Count == 0 ? 0 : 1e-14 * Vectors.MaxMagnitude(displacement);
        double[] point = [.. x];
        for (int i = 0; i < point.Length; i++)
        {
            if (Math.Abs(displacement[i]) > speck) point[i] += displacement[i] * scale[i];
        }

        for (int sweep = 0; sweep < RepairSweeps; sweep++)
        {
            region.Clamp(point);
            if (region.Contains(point)) return point;
            foreach (var constraint in region.Linear)
                Mend(constraint, point, displacement, speck, anyVariable: sweep > 2);
        }

        return null;
    }

    /// <summary>
    /// Projects onto a broken constraint, at first by moving only the variables that have moved already.
    /// </summary>
    private void Mend(
        LinearConstraint constraint, double[] point, double[] displacement, double speck, bool anyVariable)
    {
        if (Polyhedron.Violation(constraint, point) <= Polyhedron.Tolerance(constraint.Row, point) / 4) return;
        double value = Vectors.Dot(constraint.Row, point);
        double gap = Math.Clamp(value, constraint.Lower, constraint.Upper) - value;
        double[] step = [.. constraint.Row.Select((entry, i) =>
            (anyVariable || Math.Abs(displacement[i]) > speck)
                && point[i] != (entry * gap > 0 ? region.Upper[i] : region.Lower[i])
                ? entry * scale[i] * scale[i]
                : 0)];
        double rate = Vectors.Dot(constraint.Row, step);
        if (rate > 0) Vectors.AddScaled(point, gap / rate, step);
    }

    private async ValueTask<double[]> AskAsync(double[][] points)
    {
        if (points.Length == 0) return [];
        double[] values = Array.ConvertAll(
            await source.ValuesAsync(points).ConfigureAwait(false),
            value => double.IsFinite(value) ? value : double.NaN);
        int missing = values.Count(double.IsNaN);
        IsOutOfBudget |= missing > 0 && source.Exhausted;
        if (!IsOutOfBudget) Failures += missing;
        Answered += values.Length - (IsOutOfBudget ? missing : 0);
        return values;
    }

    private bool Overflows(double[] displacement, double value) =>
        Math.Abs(value - Centre) > LargestDifference * Math.Min(1, Vectors.Dot(displacement, displacement));

    private void Note(double[] displacement, double[] point, double value)
    {
        Largest = Math.Max(Largest, Math.Abs(value));
        double length = Vectors.Norm(displacement);
        if (length > 0) steepest = Math.Max(steepest, Math.Abs(value - Centre) / length);
        double drift = 0;
        for (int i = 0; i < point.Length; i++)
        {
            double slip = ((point[i] - x[i]) / scale[i]) - displacement[i];
            drift += slip * slip;
        }

        Drift = Math.Max(Drift, Math.Sqrt(drift));
    }

    private IEnumerable<int> Movable() => Enumerable.Range(0, x.Length).Where(i => region.Lower[i] < region.Upper[i]);

    private IEnumerable<double> MovableSizes() => Movable().Select(i => Math.Abs(x[i]) / scale[i]);
}
