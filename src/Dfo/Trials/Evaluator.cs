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

    public Evaluator(Problem problem, IScheduler scheduler)
        : this(new SampleSet(problem, scheduler.Ledger), scheduler, Phase.Start, [])
    {
    }

    private Evaluator(SampleSet samples, IScheduler scheduler, Phase phase, List<Sample> visited) =>
        (this.samples, this.scheduler, this.phase, this.visited) = (samples, scheduler, phase, visited);

    public Problem Problem => samples.Problem;

    public Tolerances Tolerances => samples.Tolerances;

    public YesNoOutputs YesNo => samples.YesNo;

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

    public int BatchSize => scheduler.Workers;

    public bool Exhausted => Stop is not null;

    /// <summary>The same search's evaluator, charging new evaluations to another phase.</summary>
    public Evaluator In(Phase charged) => new(samples, scheduler, charged, visited);

    /// <summary>An evaluator for another search of this problem, which counts these points as visited.</summary>
    public Evaluator Fork(IEnumerable<Sample> known) =>
        new(samples, scheduler, Phase.Start, [.. known.Where(sample => !sample.Failed)]);

    /// <summary>An evaluator for a search of the same blackbox under another goal, or in another region.</summary>
    public Evaluator For(Problem other) => new(other, scheduler);

    /// <inheritdoc cref="IScheduler.IsStopped"/>
    public bool IsStopped() => scheduler.IsStopped();

    /// <inheritdoc cref="IScheduler.MarkEscape"/>
    public void MarkEscape() => scheduler.MarkEscape();

    public Sample? Find(double[] point) => samples.Find(Problem.Variables.ToUser(point));

    public bool Knows(double[] point) => Find(point) is not null;

    /// <summary>Whether a point in the user's variables is allowed, and neither known nor pending.</summary>
    public bool IsNew(double[] userPoint) => Problem.Variables.Allows(Problem.Variables.ToSearch(userPoint), userPoint)
        && samples.Find(userPoint) is null && !Ledger.IsPending(userPoint);

    public bool IsFeasible(Sample? sample) => samples.IsFeasible(sample);

    public async ValueTask<double> ValueAsync(double[] point) => (await ValuesAsync([point]))[0];

    /// <summary>The objective alone, signed so that lower is better.</summary>
    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        Array.ConvertAll(await SamplesAsync(points), sample => sample?.Value ?? double.NaN);

    /// <summary>What is known at a point; null unless it has a value.</summary>
    public async ValueTask<Sample?> SampleAsync(double[] point) =>
        await SamplesAsync([point]) is [{ Failed: false } sample] ? sample : null;

    /// <summary>What is known at each point; null for one that is outside the region or was declined.</summary>
    public async ValueTask<Sample?[]> SamplesAsync(IReadOnlyList<double[]> points)
    {
        var found = Array.ConvertAll(await SubmitAsync(points, repeats: false), samples.Find);
        visited.AddRange(found.OfType<Sample>().Where(sample => !sample.Failed));
        return found;
    }

    /// <summary>Pays for each point, known or not. A stochastic run pools the draws of one point.</summary>
    public async ValueTask DrawAsync(IReadOnlyList<double[]> points) => await SubmitAsync(points, repeats: true);

    private async ValueTask<double[][]> SubmitAsync(IReadOnlyList<double[]> points, bool repeats)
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

        await scheduler.EvaluateAsync(wanted, phase);
        return userPoints;
    }
}
