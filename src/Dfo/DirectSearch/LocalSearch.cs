using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Iteration;
using Dfo.DirectSearch.Remedies;
using Dfo.Models;
using Dfo.Spaces;
using Dfo.Steps;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>Lets a strategy cut a search short, given its position and the point that it is heading for.</summary>
internal delegate Stop? Cutoff(Position at, double[] aim);

/// <summary>
/// One local search: step on the models, poll where their points leave a gap, and treat each stall with the remedies.
/// It is deterministic and does no I/O, since every value comes from its evaluator.
/// </summary>
internal sealed class LocalSearch
{
    private readonly Planner planner;
    private readonly Rescaling rescaling = new();
    private readonly IRemedy[] remedies;
    private readonly FinalCheck check = new();
    private Position at;
    private StepRecord recent = new();
    private List<double[]> tried = [];
    private int polls, rechecks;
    private bool mayEndEarly = true;

    private LocalSearch(Position start)
    {
        (at, planner) = (start, new(start, Surrogate.Capacity(start.Size)));
        IRemedy[] all =
        [
            new Confirmation(), new JumpTest(planner), new SmallJumps(planner), new Escape(planner), new KinkTest(),
                new NoiseMeasurement(planner), rescaling, new KinkWalk(), new Widening(),
            new InsensitiveVariables(planner), new DiscreteNeighbours(planner), new Refitting(planner),
            new WidePoll(planner, start.Problem.Options.Seed), new FeasibilityRestoration(planner),
        ];

        // Most remedies draw conclusions from single values, which random draws would only mislead.
        remedies = Array.FindAll(all, remedy => start.Problem.Uses(remedy.Part)
            && (!start.Problem.Options.Stochastic || remedy is NoiseMeasurement or FeasibilityRestoration));
    }

    /// <summary>Searches from a position that has a value, by the method that the options ask for.</summary>
    public static ValueTask<Ending> RunAsync(Position start, Cutoff? cutoff = null) =>
        start.Size == 0 ? new FinalCheck().PinnedAsync(start)
        : start.Problem.Options.Stochastic ? new LocalSearch(start).AmongDrawsAsync()
        : start.Problem.Options.Search == SearchStep.None ? new CoordinateSearch(start).RunAsync(cutoff)
        : new LocalSearch(start).ToEndAsync(cutoff);

    private async ValueTask<Ending> ToEndAsync(Cutoff? cutoff)
    {
        var stop = await IterateAsync(cutoff);
        if (stop.Cause == Cause.Refuted)
        {
            return await Start.RunAsync(at.Evaluator) is { } fresh
                ? await RunAsync(fresh, cutoff)
                : Start.Failure(at.Evaluator);
        }

        if (at.Precision.IsNoisy && at.Errors.Printed == 0 && !at.Evaluator.Exhausted)
            stop = stop with { Repeat = await at.Evaluator.In(Phase.Check).RepeatAsync(at.Result) };
        if (at.Errors.Printed > 1e-4 * at.Precision.Size) stop = stop with { Coarse = at.Errors.Outputs.Coarsest };
        return check.Conclude(at, stop) with { Effects = planner.Quadratic?.Effects(at.Scale) ?? [] };
    }

    /// <summary>
    /// Single draws serve while the gains dwarf their scatter. Several starts share the budget evenly.
    /// </summary>
    private async ValueTask<Ending> AmongDrawsAsync()
    {
        int budget = Math.Min(at.Problem.Budget, at.Evaluator.Paid + (at.Problem.Budget / at.Problem.Options.Starts));
        var reached = await IterateAsync(StochasticEnd.HandOver(at, budget));
        return await new StochasticEnd(at.Improved(), budget).RunAsync(reached);
    }

    private async ValueTask<Stop> IterateAsync(Cutoff? cutoff)
    {
        at = at.WithErrors(null);
        if (Rescaling.IsUrgent(at) && at.Problem.Uses(Part.Rescaling)
            && await rescaling.ReviewAsync(at) is { } rescaled)
            Apply(rescaled);
        var (guard, aim) = (new Guard(), at.Centre.Point);
        while (!at.Evaluator.IsStopped())
        {
            at = at.Improved().WithErrors(at.Errors.Table);
            if ((cutoff?.Invoke(at, aim) ?? await guard.FindAsync(at)) is { } early) return early;

            (at, var step) = planner.Propose(at, new());
            (recent, tried, aim) = (recent with { WasTried = false, HasFailed = false }, [], step.Point);
            if (Convergence.IsWorthTrying(Evidence(step)) && await TryAsync(step)) continue;

            var stop = Convergence.Diagnose(Evidence(step));
            if (!stop.IsProvisional && await RetryOrPollAsync()) continue;
            if (await TreatAsync(
                new(stop.IsProvisional ? at.Improved() : at, stop, step, Evidence(step))) is not { } stall)
                continue;

            if (!stall.Stop.IsEnd) at = at.With(at.Radius * Convergence.Shrinkage(stall.Evidence));
            else if (await CheckAsync(stall) is { } end && !at.Evaluator.Exhausted)
                return await Guard.FindOutageAsync(at, suspicious: 1) ?? at.Evaluator.Stop ?? end;
        }

        return at.Evaluator.Stop!;
    }

    /// <summary>Evaluates the step, beside work for idle workers. True if it gave sufficient decrease.</summary>
    private async ValueTask<bool> TryAsync(Proposal step)
    {
        int workers = Math.Min(at.Evaluator.BatchSize, 2 + (2 * at.Size));
        var longer = workers > 1 && step.Length > 0.9 * at.Radius ? planner.Plan(new(Radii: 2)) : null;
        tried = longer is { Gain: > 0 } && longer.Length > 1.2 * at.Radius ? [step.Step, longer.Step] : [step.Step];
        bool hasLonger = tried.Count > 1 && !at.Evaluator.IsAsynchronous;
        var samples = at.Evaluator.IsAsynchronous ? [await RaceAsync(step)] : await RoundAsync(step, workers);
        double[] gains = Array.ConvertAll(samples, sample => at.Value - at.Merit.Of(sample) is var gain
            && gain > 0 && !at.Merit.Admits(sample!, at.Centre) ? 0 : gain);
        bool hasFailed = double.IsNaN(gains[0])
            || (gains[0] < 0 && planner.Points.WouldBeOutlier(at.Centre, samples[0]!, step.Length));
        if (hasFailed) tried.RemoveAt(0);
        hasFailed =
            hasFailed || at.Merit.Tolerances.Tripped(samples[0]!.Rows) > at.Merit.Tolerances.Tripped(at.Centre.Rows);
        (step, double gained) = hasLonger && gains[1] > gains[0] ? (longer!, gains[1]) : (step, gains[0]);
        recent = recent.After(step, gained, at.Radius, hasFailed);
        if (recent.RejectionsInRow > 0) return false;
        (at, polls) = (at.With(recent.Grow(at, step.Length)).Improved(), 0);
        if (at.Problem.Uses(Part.FollowingScales)) at = at.Following();
        return true;
    }

    private ValueTask<Sample?[]> RoundAsync(Proposal step, int workers)
    {
        var known = planner.Points.Select(point => point.Step);
        var companions = Companions.Of(at.Region, step.Step, known, planner.Quadratic!.Gradient);
        tried.AddRange(companions.Take(workers - tried.Count));
        return at.Evaluator.In(Phase.Search).SamplesAsync([.. tried.Select(one => at.Region.PointAt(one))]);
    }

    private ValueTask<Sample?> RaceAsync(Proposal step)
    {
        (var others, tried) = (tried[1..], tried[..1]);
        return StepRace.RunAsync(at, planner, step, others);
    }

    /// <summary>True if there is reason to go on before the radius shrinks. Each radius allows n polls.</summary>
    private async ValueTask<bool> RetryOrPollAsync()
    {
        if (recent.Retry(at) is { } shorter)
        {
            at = at.With(shorter);
            return true;
        }

        double[][] points = polls < at.Size ? Poll.Points(at, planner, tried) : [];
        await at.Evaluator.In(Phase.Poll).SamplesAsync(points);
        polls += points.Length;
        return points.Length > 0;
    }

    /// <summary>What is left of a stall after each remedy in turn; null if one of them let the search go on.</summary>
    private async ValueTask<Stall?> TreatAsync(Stall stall)
    {
        (at, polls) = (stall.At, 0);
        foreach (var remedy in remedies)
        {
            // Beside edges, what looks like a kink, noise or a wrong scale is most likely a small jump.
            if (planner.IsRough && remedy is KinkTest or NoiseMeasurement or Rescaling or KinkWalk) continue;
            if (await remedy.TreatAsync(stall) is not { } finding) continue;
            Apply(finding);
            if (finding.Stop is null) return null;
            if (finding.Stop.Cause == Cause.Refuted) return stall with { Stop = finding.Stop };
            stall = stall with { At = at, Stop = finding.Stop };
        }

        return stall;
    }

    private void Apply(Finding finding)
    {
        if (finding.At.Scales.Revision != at.Scales.Revision) recent = recent with { Hits = 0 };
        at = finding.At;
        if (finding.Obsolete > 0) planner.Points.Forget(finding.Obsolete);
        if (finding.IsRestart) planner.Points.Restart(at.Evaluator.Samples.Count);
    }

    /// <summary>Never ends without asking whether this is a saddle, or stationary at all. Null to go on.</summary>
    private async ValueTask<Stop?> CheckAsync(Stall stall)
    {
        if (stall.Stop is { Reason: StopReason.Infeasible } or { Cause: Cause.Edge or Cause.Refuted }
            || at.Problem.Options.Stochastic)
            return stall.Stop;
        if (check.IsDue(at))
        {
            at = at.At(at.Result);
            var lower = await Escape.FollowAsync(at, await check.RunAsync(at, Hints()));
            at = lower ?? at;
            if (lower is not null || check.IsDue(at)) return null;
        }

        var verdict = check.Current(at);
        if (stall.Stop.IsProvisional && at.Problem.Options.Check && verdict is not { Stationary: true })
        {
            mayEndEarly = false;
            return null;
        }

        var end = check.IsAtJump
            ? new(Cause.Edge) { Edges = [Edges.Jump] }
            : Convergence.Review(stall.Stop, verdict);

        // Among failures, a model that sees no gain proves nothing without the check.
        if (end.Reason == StopReason.Converged && verdict is { Stationary: null } && planner.IsRough
            && planner.Points.Failed.Count > at.Size)
        {
            end = new(Cause.Edge) { Edges = [Edges.Failure] };
        }

        stall = stall with { At = at, Stop = end, IsChecked = true, Verdict = verdict };
        if (await TreatAsync(stall) is not { } left) return null;

        // A remedy may have moved the best point away from the check, and can do so without end.
        return !check.IsDue(at) || (left.Stop.Cause == end.Cause && rechecks++ > 0) ? left.Stop : null;
    }

    /// <summary>
    /// The scales are the local ones, but for guesses so stiff that they would hide the other variables.
    /// </summary>
    private PointCheckSettings Hints() => new()
    {
        Scale = [.. at.Scale.Select((size, i) =>
            at.Scales.IsGuessed(i) && planner.Quadratic?.Curvature(i) is { } bend
                && bend * size * size > 1e3 * at.LargeChange
                ? Math.Max(1e-6 * size, Math.Sqrt(100 * at.LargeChange / bend))
                : size)],
        Hessian = planner.Quadratic?.ByVariables(),
        NoiseEstimate = at.Goal.IsConstrained ? null : at.Errors.Noise,
    };

    private Evidence Evidence(Proposal step) => Iteration.Evidence.Of(at, planner.Points, step, recent) with
    {
        MayEndEarly = mayEndEarly && at.Problem.Uses(Part.EarlyCheck),
    };
}
