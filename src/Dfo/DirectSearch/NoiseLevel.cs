using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// How much of the merit is not to be believed: what the user said, what the printed digits show, or what a few close
/// values did.
/// </summary>
internal sealed class NoiseLevel(SearchState state)
{
    /// <summary>
    /// Where tables lie, in scales from the centre; and the factor between two that shows one to be no noise.
    /// </summary>
    private const double Close = 1e-4, Further = 0.03, Unconfirmed = 30;

    private readonly double[] printedRows = new double[state.Goal.Rows.Length];
    private readonly double[] measuredRows = new double[state.Goal.Rows.Length];
    private double measuredAt = double.NaN;
    private double measured = state.Problem.Options.Noise ?? 0;
    private double carried;
    private bool isConfirmed;

    public PrintedDigits Digits { get; } = new(state);

    /// <summary>A bound on the error of a value beyond rounding; 0 until it is given, seen or measured.</summary>
    public double Bound => Math.Max(measured + OfRows(measuredRows), Printed);

    /// <summary>The error that the outputs' last printed digits cause; 0 if they are printed in full.</summary>
    public double Printed => Digits.IsCoarse ? carried : 0;

    /// <summary>In a stochastic run, about the standard deviation of one draw of the objective.</summary>
    public double Scatter { get; private set; }

    public double Rounding => Math.Max(state.Progress.Rounding, Digits.IsCoarse ? 0 : carried);

    /// <summary>The least difference between two values near the centre that means something.</summary>
    public double Resolution => Math.Max(Bound, Rounding);

    /// <summary>Whether the noise is known here, and is more than the rounding of an exact formula.</summary>
    public bool IsSignificant =>
        (IsCurrent || Digits.IsCoarse) && Bound > Math.Max(100 * Rounding, 1e-15 * state.Progress.Range);

    /// <summary>
    /// Whether the measurement still holds: noise is often relative, so it falls as the objective does.
    /// </summary>
    private bool IsCurrent =>
        (state.Problem.Options.Noise is not null && !state.Goal.IsConstrained)
        || Math.Abs(state.Value - measuredAt) <= Math.Max(Bound, 0.3 * Math.Abs(measuredAt));

    /// <summary>The error of one of the goal's rows.</summary>
    public double OfRow(int row) => Math.Max(printedRows[row], measuredRows[row]);

    public Stop Stop() => Trials.Stop.Because(
        StopReason.Converged,
        $"The objective is at its noise level: no step gains more than its error of about {Bound:G2}.");

    /// <summary>Drops a measurement that a wrong scale may have spoilt.</summary>
    public void Forget()
    {
        (measured, measuredAt) = (state.Problem.Options.Noise ?? 0, double.NaN);
        Array.Clear(measuredRows);
    }

    /// <summary>
    /// Carries the outputs' own errors through the goal, by moving them all at once in a few patterns of signs.
    /// </summary>
    public void Update()
    {
        Digits.Update();
        var (goal, centre) = (state.Goal, state.Centre);
        double objective = 0;
        Array.Clear(printedRows);
        for (int pattern = 0; pattern < Math.Min(3, goal.Compiled.Modelled.Length); pattern++)
        {
            double[] outputs = [.. centre.Outputs];
            foreach (var (k, j) in goal.Compiled.Modelled.Index())
                outputs[j] += (IsFlipped(k, pattern) ? -1 : 1) * Digits.Error(j, centre);
            double[] values = goal.Evaluate(centre.UserPoint, outputs);
            objective = Larger(objective, (goal.Sign * values[goal.Compiled.Objective]) - centre.Value);
            for (int i = 0; i < printedRows.Length; i++)
                printedRows[i] = Larger(printedRows[i], values[goal.Rows[i].Node] - centre.Rows[i]);
        }

        carried = objective + OfRows(printedRows);
        Scatter = objective * Math.Sqrt(centre.Draws);

        static bool IsFlipped(int output, int pattern) => ((output >> pattern) & 1) != ((output * 5 / 7) & pattern & 1);
        static double Larger(double error, double change) =>
            double.IsFinite(change) ? Math.Max(error, Math.Abs(change)) : error;
    }

    /// <summary>Pays for a table of about seven close values, unless the last one still holds.</summary>
    public async ValueTask MeasureAsync()
    {
        if (IsCurrent) return;
        state.Enter(Phase.Poll);
        measured = state.Problem.Options.Noise ?? await MeasureAsync(sample => sample.Value, 0);
        foreach (int i in Enumerable.Range(0, measuredRows.Length).Where(
            i => IsNear(i, 1e-3 * state.Evaluator.Tolerances.Size(i))))
            measuredRows[i] = await MeasureAsync(sample => sample.Rows[i], state.Evaluator.Tolerances.Size(i));
        measuredAt = state.Value;
    }

    /// <summary>
    /// A search ends on ridges, and a table across one looks like noise. So noise is believed only once a table further
    /// away has shown it too.
    /// </summary>
    private async ValueTask<double> MeasureAsync(Func<Sample, double> read, double size)
    {
        double level = read(state.Centre), near = await MeasureAsync(Beside(Close), read, level);
        if (isConfirmed || Digits.IsCoarse || !(near > 1e3 * Roundoff.Epsilon * (Math.Abs(level) + size))) return near;
        double far = await MeasureAsync(Beside(-Further), read, level);
        isConfirmed = far > near / Unconfirmed;
        return isConfirmed ? near : far;
    }

    private async ValueTask<double> MeasureAsync(double[] x, Func<Sample, double> read, double level)
    {
        // Giving a Lipschitz constant keeps the calibration from estimating one, which is not needed here.
        double[] scale = state.Scales.Local();
        var settings = new PointCheckSettings { Scale = scale, Lipschitz = 0, Seed = state.Problem.Options.Seed };
        var sampler = new Sampler(new DerivedValues(state.Evaluator, read), state.ContinuousRegion, x, scale);
        var walls = new NearbyConstraints(state.ContinuousRegion, x, scale);
        var calibration = new Calibration(sampler, walls, settings, state.Size);
        bool isMeasured = StencilFrame.OnTangentCone(walls, 1) is { Count: > 0 }
            && await sampler.StartAsync()
            && await calibration.RunAsync();
        return isMeasured ? calibration.Noise(Math.Abs(level)) : 0;
    }

    private bool IsNear(int row, double within) => state.Goal.Rows[row].IsEquality || state.Centre.Rows[row] > -within;

    /// <summary>What errors in the rows that are at their limits amount to in the merit.</summary>
    private double OfRows(double[] errors)
    {
        double squares = 0;
        for (int i = 0; i < errors.Length; i++)
            squares += IsNear(i, 4 * errors[i]) ? Math.Pow(errors[i] / state.Evaluator.Tolerances.Size(i), 2) : 0;
        return state.Merit.Penalty * Math.Sqrt(squares);
    }

    private double[] Beside(double distance)
    {
        double[] centre = state.Centre.Point, scale = state.Scales.Local();
        double[] direction = Vectors.Generic(state.Size, state.Problem.Options.Seed);
        double[] displacement = new double[centre.Length];
        Rows.Combine(state.Frame.Axes, direction, displacement);
        double length = Math.Abs(distance) / Vectors.Norm([.. displacement.Select((entry, i) => entry / scale[i])]);
        return state.PointAt(state.Steps.Across(centre, direction, Math.Sign(distance), length));
    }
}
