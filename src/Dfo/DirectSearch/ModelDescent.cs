using Dfo.DirectSearch.Poll;
using Dfo.DirectSearch.Search;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>
/// Search by the model's step, poll where its points leave a gap, and shrink only once they leave none.
/// </summary>
internal sealed class ModelDescent : IDescent
{
    /// <summary>The model is believed to see nothing only from points this close, in units of the scale.</summary>
    private const double Fine = 1e-3;

    /// <summary>Below this the points differ by little more than rounding.</summary>
    private const double Least = 1e-11;

    /// <summary>The edge of a region of failure is found by bisection alone, which is not worth more digits.</summary>
    private const double LeastAtFailures = 1e-6;

    private readonly Problem problem;
    private readonly Gateway gateway;
    private readonly Position position;
    private readonly NoiseLevel noise;
    private readonly Stopping stopping;
    private readonly Neighbourhood neighbours;
    private readonly ModelSearch search;
    private readonly CoveragePoll poll;
    private readonly ScaleReview review;
    private Stop? negligible;
    private bool wasTried;
    private int failures;
    private (double Value, double Radius) progress = (double.PositiveInfinity, 0);
    private int nextScan;
    private int fruitless;
    private double valueAtRestart = double.PositiveInfinity;

    public ModelDescent(Problem problem, Gateway gateway, Position position, NoiseLevel noise)
    {
        (this.problem, this.gateway, this.position, this.noise) = (problem, gateway, position, noise);
        stopping = new Stopping(position, noise);
        neighbours = new Neighbourhood(gateway, position, ModelFit.Capacity(position.Size));
        search = new ModelSearch(gateway, position, neighbours);
        poll = new CoveragePoll(gateway, position, neighbours);
        review = new ScaleReview(problem, gateway, position);
    }

    public async ValueTask<bool> SearchAsync()
    {
        if (review.IsDue)
        {
            await RescaleAsync();
            position.MoveToBest();
        }

        if (position.Centre.Value < progress.Value) progress = (position.Centre.Value, position.Radius);
        search.Propose();
        negligible = search.Reach < 0.9 || search.Expected <= stopping.Nothing
            ? stopping.Negligible(search.Expected, search.Point)
            : null;
        wasTried = negligible is null && search.Reach > 1e-3;
        if (!wasTried) return false;
        if (!await search.TryAsync()) return false;
        poll.Reset();
        failures = 0;
        return true;
    }

    // A failed evaluation moves the guessed boundary, as a poll moves the model, so it is no reason to shrink yet.
    public async ValueTask<bool> PollAsync() =>
        await poll.RunAsync(search.Gradient, search.Tried)
        || (wasTried && search.HasFailed && failures++ < position.Size);

    /// <summary>
    /// After the radius has fallen 32-fold without progress; but scans never take more than a fifth of the run.
    /// </summary>
    public bool IsEscapeDue()
    {
        if (position.Radius > progress.Radius / 32 || negligible is not null || position.Radius < Fine) return false;
        if (gateway.Paid < nextScan) return false;
        nextScan = gateway.Paid + (5 * position.Size * (position.Size + 3) / 2);
        progress.Radius = position.Radius;
        return true;
    }

    public async ValueTask<Stop?> ShrinkAsync()
    {
        poll.Reset();
        failures = 0;
        if (await IsAtNoiseAsync())
        {
            bool goesOn = await RescaleAsync() || Restart(noise.Bound / 2, 32 * position.Radius, patience: 1);
            return goesOn ? null : Stopping.AtNoise(noise.Bound);
        }

        double extent = position.Extent();
        bool isSettled = negligible is not null
            && extent <= Fine
            && position.Centre.Value - gateway.Best!.Value <= stopping.LeastGain;
        if (extent < LeastAtFailures && neighbours.HasFailureNear())
            return await RetryAsync(1e-5 * position.Range) ? null : Stopping.AtFailures(extent);
        if (extent < Least || (isSettled && IsRough(extent)))
            return await RetryAsync(1e-7 * position.Range) ? null : Stopping.AtKink(extent);
        if (isSettled && !search.IsHeldByFailures) return await RescaleAsync() ? null : negligible;

        // A model that sees nothing is confirmed from close by, and each radius on the way there would cost n polls.
        position.Radius *= wasTried ? 0.5 : negligible is null ? 0.1 : Math.Clamp(0.9 * Fine / extent, 0.01, 0.5);
        return null;
    }

    /// <summary>A guessed scale that makes one variable far too stiff would hide the others in its margin.</summary>
    public double[] ScaleForCheck() => [.. position.LocalScale().Select((size, i) =>
        double.IsNaN(problem.Scale[i]) && search.Curvature(i) * size * size > 1e3 * position.LargeChange
            ? Math.Max(1e-6 * size, Math.Sqrt(100 * position.LargeChange / search.Curvature(i)))
            : size)];

    /// <summary>The stencil makes the model all but exact, so a step or two now buys several more digits.</summary>
    public async ValueTask<bool> PolishAsync()
    {
        double before = position.Centre.Value;
        for (int steps = 0; steps < 3 && negligible is not null; steps++)
        {
            position.MoveToBest();
            search.Propose();
            gateway.Phase = Phase.Search;
            if (!stopping.IsWorthPolishing(search.Expected, search.Point)
                || !(await gateway.ValueAsync(search.Point) < position.Centre.Value))
            {
                break;
            }
        }

        return before - gateway.Best!.Value
            > Math.Max(2 * noise.Bound, Math.Max(1e3 * stopping.LeastGain, 1e-9 * position.Range));
    }

    /// <summary>At a kink, the curvature that nearby values imply grows without limit as they come closer.</summary>
    private bool IsRough(double extent) =>
        extent < 1e-5 && neighbours.LargestRise(3 * position.Radius) > 1e4 * extent * extent * position.Range;

    /// <summary>The fit, or a tie, raises the suspicion; only a measurement confirms it.</summary>
    private async ValueTask<bool> IsAtNoiseAsync()
    {
        bool isTied = neighbours.Count > 0 && neighbours[0].Rise == 0;
        if (isTied || (negligible is null && search.Expected < search.Noise)) await noise.MeasureAsync();
        return noise.IsSignificant
            && search.Expected <= noise.Bound
            && neighbours.LargestRise(position.Radius) <= 4 * noise.Bound;
    }

    /// <summary>True if a scale proved wrong, so that the search starts over.</summary>
    private async ValueTask<bool> RescaleAsync()
    {
        gateway.Phase = Phase.Poll;
        if (!await review.RunAsync(noise.Resolution)) return false;
        (fruitless, valueAtRestart, progress) = (0, double.PositiveInfinity, (double.PositiveInfinity, 0));
        noise.Forget();
        search.Forget();
        neighbours.Restart();
        return true;
    }

    /// <summary>True if the search goes on, although it is stuck at a kink or at failures.</summary>
    private async ValueTask<bool> RetryAsync(double gain)
    {
        if (await RescaleAsync()) return true;
        await AxisSweep.RunAsync(gateway, position);
        return Restart(Math.Max(stopping.LeastGain, gain), 0.1);
    }

    /// <summary>
    /// Noise, kinks and failures make the radius collapse early. So start again from a larger one, until more restarts
    /// in a row than the patience allows have gained less than this.
    /// </summary>
    private bool Restart(double gain, double radius, int patience = 0)
    {
        fruitless = valueAtRestart - position.Centre.Value > gain ? 0 : fruitless + 1;
        if (fruitless > patience) return false;
        valueAtRestart = position.Centre.Value;
        if (position.AdoptLocalScale()) search.Forget();
        position.Radius = Math.Min(radius, Position.FirstRadius);
        progress.Radius = 0;
        neighbours.Restart();
        return true;
    }
}
