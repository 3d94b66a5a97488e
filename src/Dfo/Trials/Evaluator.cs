using Dfo.Curvature.FiniteDifferences;
using Dfo.Goals;
using Dfo.Spaces;

namespace Dfo.Trials;

/// <summary>
/// All that an algorithm may touch; each search has its own. It takes points in the searched variables, never pays for
/// one that is known or not allowed, and gives each outcome back as its own goal judges it.
/// </summary>
internal sealed class Evaluator : IValueSource
{
    private readonly SampleSet samples;
    private readonly IScheduler scheduler;
    private readonly Phase phase;
    private readonly List<Sample> visited;
    private readonly Speculation speculation;

    public Evaluator(Problem problem, IScheduler scheduler)
        : this(new SampleSet(problem, scheduler.Ledger), scheduler, Phase.Start, [])
    {
    }

    private Evaluator(
        SampleSet samples, IScheduler scheduler, Phase phase, List<Sample> visited, Speculation? speculation = null)
    {
        (this.samples, this.scheduler, this.phase, this.visited) = (samples, scheduler, phase, visited);
        this.speculation = speculation ?? new(samples, scheduler.Ledger);
    }

    public Problem Problem => samples.Problem;

    public Tolerances Tolerances => samples.Tolerances;

    public YesNoOutputs YesNo => samples.YesNo;

    /// <inheritdoc cref="SampleSet.Refuted"/>
    public (double Given, double Found)? Refuted => samples.Refuted;

    public IScheduler Scheduler => scheduler;

    public Ledger Ledger => scheduler.Ledger;

    /// <summary>Every known point, those of a warm start and of other searches too.</summary>
    public IReadOnlyList<Sample> Samples => samples.All;

    /// <summary>The points with a value that this search has asked for, whether or not it paid for them.</summary>
    public IReadOnlyList<Sample> Visited => visited;

    /// <summary>Of all known points, the lowest feasible one, or while there is none, the least infeasible.</summary>
    public Sample? Best => samples.Best;

    /// <summary>Set once nothing more will be evaluated.</summary>
    public Stop? Stop => scheduler.Stop;

    public int Paid => Ledger.Paid.Count;

    /// <summary>The evaluations that the budget has not been promised to yet.</summary>
    public int Unspent => Problem.Budget - Paid - Ledger.Pending.Count;

    public int BatchSize => scheduler.Workers;

    /// <summary>Whether other trials may end while the search waits for one.</summary>
    public bool IsAsynchronous => scheduler.IsAsynchronous && BatchSize > 1;

    public bool Exhausted => Stop is not null;

    /// <summary>The same search's evaluator, charging new evaluations to another phase.</summary>
    public Evaluator In(Phase charged) => new(samples, scheduler, charged, visited, speculation);

    /// <summary>An evaluator for another search of this problem, which counts these points as visited.</summary>
    public Evaluator Fork(IEnumerable<Sample> known) =>
        new(samples, scheduler, Phase.Start, [.. known.Where(sample => !sample.Failed)]);

    /// <summary>An evaluator for a search of the same blackbox under another goal, or in another region.</summary>
    public Evaluator For(Problem other) => new(other, scheduler);

    /// <summary>An evaluator for a part of this problem's region, which judges feasibility as this one does.</summary>
    public Evaluator Within(Problem part) => new(new SampleSet(part, Ledger, samples), scheduler, Phase.Start, []);

    /// <inheritdoc cref="IScheduler.IsStopped"/>
    public bool IsStopped() => scheduler.IsStopped();

    /// <inheritdoc cref="IScheduler.MarkEscape"/>
    public void MarkEscape() => scheduler.MarkEscape();

    public Sample? Find(double[] point) => samples.Find(Problem.Variables.ToUser(point));

    /// <summary>Another search's sample as this one's goal judges it.</summary>
    public Sample? Find(Sample other) => samples.Find(other.UserPoint);

    public bool Knows(double[] point) => Find(point) is not null;

    public bool IsPending(double[] point) => Ledger.IsPending(Problem.Variables.ToUser(point));

    public bool IsFeasible(Sample? sample) => samples.IsFeasible(sample);

    public async ValueTask<double> ValueAsync(double[] point) => (await ValuesAsync([point]))[0];

    /// <summary>The objective alone, signed so that lower is better.</summary>
    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        Array.ConvertAll(await SamplesAsync(points), sample => sample?.Value ?? double.NaN);

    /// <summary>What is known at a point; null unless it has a value.</summary>
    public async ValueTask<Sample?> SampleAsync(double[] point) =>
        await SamplesAsync([point]) is [{ Failed: false } sample] ? sample : null;

    /// <summary>What is known at each point; null for one that is outside the region or was declined.</summary>
    public async ValueTask<Sample?[]> SamplesAsync(IReadOnlyList<double[]> points) =>
        Visit(await SubmitAsync(points, repeats: false), []);

    /// <summary>
    /// Asks for a point in an asynchronous run, but waits for it only until another of this search's samples wins. It
    /// counts as visited whenever it ends.
    /// </summary>
    /// <param name="point">The point.</param>
    /// <param name="spare">Points for the workers that fall free meanwhile.</param>
    /// <param name="wins">Whether a sample that has just ended is worth going on with.</param>
    public async ValueTask<(Sample? Own, Sample? Winner)> RaceAsync(
        double[] point, IEnumerable<double[]> spare, Predicate<Sample> wins)
    {
        List<Sample> ended = [];
        Sample? winner = null;
        double[][] asked = await SubmitAsync([point], repeats: false, spare, () =>
        {
            int seen = ended.Count;
            ended.AddRange(speculation.TakeEnded());
            return (winner = ended[seen..].Find(wins)) is not null;
        });
        if (Ledger.IsPending(asked[0])) speculation.Expect(asked[0]);
        return (Visit(asked, ended)[0], winner);
    }

    /// <summary>The same for allowed points in the user's variables, which reach the blackbox bit for bit.</summary>
    public async ValueTask<Sample?[]> SamplesAtAsync(double[][] userPoints)
    {
        await scheduler.EvaluateAsync([.. userPoints.Where(x => samples.Find(x) is null)], phase);
        return Array.ConvertAll(userPoints, samples.Find);
    }

    /// <summary>Pays for each point, known or not. A stochastic run pools the draws of one point.</summary>
    /// <param name="points">The points.</param>
    /// <param name="mayLag">How many of them an asynchronous run need not wait for.</param>
    public async ValueTask<Sample?[]> DrawAsync(IReadOnlyList<double[]> points, int mayLag = 0) => Array.ConvertAll(
        await SubmitAsync(points, repeats: true, isEnough: () => points.Count(IsPending) <= mayLag), samples.Find);

    /// <summary>Pays for a known point again, and returns both objectives if its outputs have changed.</summary>
    public async ValueTask<(double First, double Second)?> RepeatAsync(Sample known)
    {
        int before = Paid;
        await DrawAsync([known.Point]);
        var again = Ledger.Paid.Skip(before).FirstOrDefault(row => row.Point.SequenceEqual(known.UserPoint))?.Outcome;
        return again is { Failure: null } && !again.Values.SequenceEqual(known.Outputs.Take(again.Values.Length))
            ? (Problem.Goal.Sign * known.Value, again.Value)
            : null;
    }

    /// <summary>
    /// The samples at these points. They count as visited, and so do the speculative ones that have ended.
    /// </summary>
    private Sample?[] Visit(double[][] userPoints, List<Sample> ended)
    {
        var found = Array.ConvertAll(userPoints, samples.Find);
        var others = ended.Concat(speculation.TakeEnded()).Except(found);
        visited.AddRange(found.Concat(others).OfType<Sample>().Where(sample => !sample.Failed));
        return found;
    }

    private async ValueTask<double[][]> SubmitAsync(
        IReadOnlyList<double[]> points, bool repeats, IEnumerable<double[]>? spare = null, Func<bool>? isEnough = null)
    {
        double[][] userPoints = [.. points.Select(Problem.Variables.ToUser)];
        HashSet<double[]> distinct = new(PointComparer.Instance);
        List<double[]> wanted = [];
        foreach (var (point, userPoint) in points.Zip(userPoints))
        {
            bool isNew = repeats || (samples.Find(userPoint) is null && distinct.Add(userPoint));
            if (!isNew || !Problem.Variables.Allows(point, userPoint)) continue;
            samples.Expect(userPoint, point);
            wanted.Add(userPoint);
        }

        if (scheduler.IsAsynchronous) speculation.Follow([.. wanted.Select(Problem.Variables.ToSearch)]);
        using var offered = (spare ?? []).GetEnumerator();
        await scheduler.EvaluateAsync(wanted, phase, new(() => speculation.Next(offered), isEnough));
        return userPoints;
    }
}
