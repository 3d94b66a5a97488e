using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Search;
using Dfo.Trials;

namespace Dfo.DirectSearch.Stochastic;

/// <summary>
/// The descent where every value is a random draw. No single value is believed, so none becomes the centre: the centre
/// is the regression's own minimizer, and the draws lie around it as widely as the model still fits them.
/// </summary>
internal sealed class StochasticDescent : IDescent
{
    /// <summary>The fit takes this many points. Beyond a part of that, points are repeated rather than added.</summary>
    private const int Capacity = 240, DrawsPerRepeat = 120;

    /// <summary>
    /// This share of the budget is kept for fresh draws at the end, which no choice among values has biased.
    /// </summary>
    private const double Reserve = 0.05;

    /// <summary>
    /// By default the search ends once twice the draws gain less than this share of one draw's scatter.
    /// </summary>
    private const double Negligible = 0.02;

    private readonly SearchState state;
    private readonly NoiseLevel noise;
    private readonly Neighbourhood neighbours;
    private readonly ModelSearch search;
    private readonly Random random;
    private readonly int begun;
    private (double[] Point, int Draws, int Calm) milestone;
    private Stop? end;

    public StochasticDescent(SearchState state, NoiseLevel noise)
    {
        (this.state, this.noise) = (state, noise);
        neighbours = new Neighbourhood(state, Math.Max(Capacity, Kernel.Capacity(state.Size)));
        search = new ModelSearch(state, neighbours, noise);
        random = new Random(state.Problem.Options.Seed);
        begun = state.Evaluator.Paid;
        milestone = (state.Progress.Best!.Point, 4 * (state.Size + 1), 0);
    }

    public double[] Aim => search.Point;

    /// <summary>The standard error of the centre's value.</summary>
    private double Error { get; set; } = double.NaN;

    private int Draws => state.Evaluator.Paid - begun;

    /// <summary>The draws that are left before the reserve.</summary>
    private int Left =>
        state.Problem.Budget - state.Evaluator.Paid - Math.Max(
            2, (int)(Reserve * Math.Min(state.Problem.Budget, 4 * state.Evaluator.Paid)));

    public async ValueTask<bool> SearchAsync()
    {
        if (Left <= 0) return End(StopReason.Budget, $"The budget of {state.Problem.Budget} evaluations is spent.");
        search.Fit();
        double[][] design = Design();
        double[] expected = Array.ConvertAll(design, search.Predict);
        int repeats = 1 + (Draws / DrawsPerRepeat);
        state.Enter(Phase.Search);

        // One point is always repeated, which measures the scatter.
        double[][] draws = [design[0], .. design.SelectMany(point => Enumerable.Repeat(point, repeats))];
        await state.Evaluator.DrawAsync(draws[..Math.Min(draws.Length, Left)]);
        noise.Update();
        double resize = Resize(design, expected);

        neighbours.Reload();
        search.Fit();
        if (search.Estimate(state.Centre.Point) is not { } here) return Widen();
        state.Trust.Centre = here with { Draws = draws.Length };
        noise.Update();
        search.Propose();
        bool isCalm = IsCalm();
        state.Progress.Adopt(
            state.Trust.Centre = (search.Estimate(search.Point) ?? here) with { Draws = draws.Length });
        Error = noise.Scatter / Math.Sqrt(draws.Length);
        state.Trust.Radius *= search.Reach > 0.9 ? Math.Max(resize, Math.Min(resize * 1.4, 2)) : resize;
        if (state.Problem.Options.Target is { } target && state.Value + (2 * Error) <= state.Goal.Sign * target)
            return End(StopReason.Target, $"The estimate of f reached the target {target}.");
        return !isCalm || End(StopReason.Converged,
            $"Twice as many draws, and twice again, moved the model's minimum by less than {Tolerance:G2} in f.");
    }

    public ValueTask<bool> PollAsync() => new(false);

    public bool IsEscapeDue() => false;

    /// <summary>Ends with fresh draws at the centre, whose mean is the result.</summary>
    public async ValueTask<Stop?> ShrinkAsync()
    {
        state.Enter(Phase.Check);
        int count = Math.Min(state.Problem.Budget - state.Evaluator.Paid, Math.Max(8, (int)(2 * Reserve * Draws)));
        await state.Evaluator.DrawAsync([.. Enumerable.Repeat(state.Centre.Point, count)]);
        if (state.Evaluator.Find(state.Centre.Point) is not { Failed: false } mean)
            return new(StopReason.Stalled, "The model's minimum gave no value, so f is the model's estimate.");
        state.Progress.Adopt(state.Trust.Centre = mean);
        noise.Update();
        Error = noise.Scatter / Math.Sqrt(mean.Draws);
        for (int row = 0; row < mean.Rows.Length; row++)
            state.Evaluator.Tolerances.Follow(row, double.NaN, 2 * noise.OfRow(row));
        return end!.Reason != StopReason.Converged || state.Evaluator.IsFeasible(mean)
            ? end
            : Stop.Because(search.FallsShort ? StopReason.Infeasible : StopReason.Stalled,
                $"The mean of the draws at the end misses the constraints by {mean.Violation:G3}.");
    }

    public ValueTask<Stop?> ReviewAsync(Stop end, Curvature.CurvatureResult? verdict) => new(end);

    public PointCheckSettings Hints() => new() { Scale = state.Scales.Local() };

    public double[] Effects() => search.Effects();

    public ValueTask<bool> PolishAsync() => new(false);

    /// <summary>The ending with the estimate's error. Differences of random draws would prove no curvature.</summary>
    public Ending Conclude(Ending ending) => ending with
    {
        Error = Error,
        Effects = Effects(),
        Curvature = ending.Curvature is { } open
            ? open with { Message = "The curvature of random draws is not checked." }
            : null,
    };

    private double Tolerance =>
        Math.Max(state.Problem.Options.Tolerance ?? Negligible * noise.Scatter, 1e-12 * state.Progress.Range);

    private bool End(StopReason reason, FormattableString message)
    {
        end = Stop.Because(reason, message);
        return false;
    }

    /// <summary>Without a model, nothing has changed yet within this radius.</summary>
    private bool Widen()
    {
        state.Trust.Radius *= 2;
        return Draws < 20 * (state.Size + 1) || End(StopReason.Stalled, $"The draws gave no model of the objective.");
    }

    /// <summary>Pairs of opposite points at random, between half the radius and all of it.</summary>
    private double[][] Design()
    {
        int count =
            Math.Max(state.Size + 2, Math.Max(state.Evaluator.BatchSize - 1, Math.Min(Draws, DrawsPerRepeat) / 10));
        double[] direction = [];
        return [.. Enumerable.Range(0, count).Select(k =>
        {
            if (k % 2 == 0) direction = Vectors.Generic(state.Size, random.Next(1 << 30));
            double length = state.Radius * (0.5 + (0.5 * random.NextDouble()));
            return state.PointAt(state.Steps.Across(state.Centre.Point, direction, 1 - (2 * (k % 2)), length));
        })];
    }

    /// <summary>
    /// The factor for the radius: it grows while the misses are the scatter's, and shrinks once they are the model's.
    /// </summary>
    private double Resize(double[][] design, double[] expected)
    {
        var seen = design.Select((point, k) => (Sample: state.Evaluator.Find(point), Gain: expected[k]))
            .Where(one => one.Sample is { Failed: false }).ToList();
        if (2 * seen.Count <= design.Length) return 0.5;
        double[] rises = [.. seen.Select(one => state.Merit.Of(one.Sample) - state.Value)];
        double signal = Vectors.Norm(rises), misses = Vectors.Norm([.. seen.Select((one, k) => rises[k] + one.Gain)]);
        double scatter = noise.Scatter * Math.Sqrt(seen.Sum(one => 1.0 / one.Sample!.Draws));
        return signal < 4 * scatter ? 1.5
            : misses < 1.5 * scatter ? 1.15
            : misses < 2.5 * scatter || Draws < (state.Size + 1) * (state.Size + 2) ? 1
            : 0.7;
    }

    /// <summary>
    /// Whether the model of today sees little to gain over the centres of half and a quarter of the draws.
    /// </summary>
    private bool IsCalm()
    {
        if (Draws < milestone.Draws) return false;
        bool isCalm = search.Reach < 0.9 && search.Expected - search.Predict(milestone.Point) <= Tolerance;
        milestone = (search.Point, 2 * Draws, isCalm ? milestone.Calm + 1 : 0);
        return milestone.Calm == 2;
    }
}
