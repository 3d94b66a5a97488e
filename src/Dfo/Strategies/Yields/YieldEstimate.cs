using Dfo.Curvature.Factorizations;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Strategies.Yields;

/// <summary>
/// The yield of one design. It runs a spread of parts, models the outputs, and runs further parts where the models put
/// the limits. The models' misses set the error. If they are too large, it counts among plain samples.
/// </summary>
internal sealed class YieldEstimate
{
    // Runs, in units of one more than the number of varying variables.
    private const int FirstRuns = 4, FewestFirstRuns = 2, RoundRuns = 2, MostModelRuns = 10, PlainRuns = 100;

    private const int Candidates = 20_000, Population = 200_000, PlainBatch = 50;

    /// <summary>The error at which plain sampling ends.</summary>
    private const double GoodError = 0.01;

    private readonly Evaluator evaluator;
    private readonly Scatter scatter;
    private readonly Random random;
    private readonly List<Part> parts = [];
    private Part[] first = [];
    private Inspection? inspection;
    private int runs;

    /// <summary>The evaluator must be one for parts as made.</summary>
    public YieldEstimate(Evaluator evaluator, double[] x)
    {
        (this.evaluator, scatter) = (evaluator.In(Phase.Yield), new(evaluator.Problem, x));
        random = new(Problem.Options.Seed);
    }

    /// <summary>Null while too few parts have values.</summary>
    public PartModel? Model { get; private set; }

    /// <summary>A small population of the present models' parts.</summary>
    public Census? Forecast { get; private set; }

    public Sample? Nominal => evaluator.Find(scatter.Nominal) is { Failed: false } sample ? sample : null;

    private Problem Problem => evaluator.Problem;

    private int Unit => scatter.Size + 1;

    /// <summary>Runs the design and a first spread of parts, which is smaller if points nearby are known.</summary>
    public async ValueTask BeginAsync()
    {
        // A search leaves out the cases that do not bind, so its points hold guesses for them.
        if (Problem.Options.CaseTable is null) AdoptKnown();
        double[][] spread =
            scatter.Spread(Math.Max(FewestFirstRuns * Unit, (FirstRuns * Unit) - 1 - parts.Count), random);
        var all = await RunAsync([new double[scatter.Size], .. spread]);
        parts.AddRange(all);
        first = [.. all.Skip(1)];
        Refit();
    }

    /// <summary>
    /// Runs parts near the limits, and then plain samples, at most so many, if the models do not serve.
    /// </summary>
    public async ValueTask<YieldResult> FinishAsync(int? mostSamples = null)
    {
        if (inspection is null) return new() { X = scatter.Nominal };
        while (Model is not null && Obstacle() is null && runs + (RoundRuns * Unit) <= MostModelRuns * Unit
            && !evaluator.IsStopped())
        {
            parts.AddRange(await RunAsync(NearLimits(Model, inspection)));
            Refit();
            if (Forecast!.Doubt <= Math.Min(0.001, 0.05 * (1 - Forecast.Yield))) break;
        }

        var census = Model is null ? null : Count(Model.Draw(Population, random.Next()), Model);
        string? obstacle = Obstacle() ?? (census is null ? "too few runs have values for models"
            : census.Doubt > Math.Clamp((1 - census.Yield) / 2, GoodError / 2, 2 * GoodError)
            ? "the models of the outputs miss by too much"
            : null);
        return obstacle is null
            ? Modelled(census!)
            : await SampleAsync(census, obstacle, mostSamples ?? Math.Max(400, PlainRuns * Unit));
    }

    /// <summary>
    /// Takes the known points within reach of the tolerances. A search's cluster counts as one point.
    /// </summary>
    private void AdoptKnown()
    {
        double apart = 0.4 * Math.Sqrt(scatter.Size), reach = 1.8 * Math.Sqrt(scatter.Size);
        var near = evaluator.Samples.Where(sample => !sample.Failed)
            .Select(sample => (Sample: sample, Offsets: scatter.OffsetsOf(sample.UserPoint)!))
            .Where(one => one.Offsets is not null && Vectors.Norm(one.Offsets) is var length && length > apart
                && length < reach && one.Offsets.Max(Math.Abs) < 4)
            .OrderBy(one => Vectors.Norm(one.Offsets));
        foreach (var (sample, offsets) in near.TakeWhile(_ => parts.Count < MostModelRuns * Unit))
        {
            if (parts.TrueForAll(part => MathNet.Numerics.Distance.Euclidean(part.Offsets, offsets) > apart))
                parts.Add(PartOf(offsets, sample));
        }
    }

    /// <summary>Those of the parts that were run before the run stopped.</summary>
    private async ValueTask<Part[]> RunAsync(double[][] offsets)
    {
        var samples = await evaluator.SamplesAsync([.. offsets.Select(scatter.PointAt)]);
        runs += offsets.Length;
        return [.. offsets.Zip(samples).Where(one => one.Second is not null)
            .Select(one => PartOf(one.First, one.Second!))];
    }

    private Part PartOf(double[] offsets, Sample sample) =>
        new(offsets, sample.Failed ? null : Problem.Goal.Evaluate(sample.UserPoint, sample.Outputs));

    private void Refit()
    {
        Part[] good = [.. parts.Where(part => part.Values is not null)];
        if (good.Length == 0) return;
        inspection = new(Problem, [.. good.Select(part => part.Values!)]);
        if (good.Length < FewestFirstRuns * Unit) return;
        Model = new(Problem.Goal, scatter, inspection, good);
        Forecast = Count(Model.Draw(Candidates, Problem.Options.Seed + 1), Model);
    }

    private Census Count(IEnumerable<Part> population, PartModel? model) =>
        new(Problem.Goal, scatter, inspection!, population, model);

    private double[][] NearLimits(PartModel model, Inspection judge) => [.. model.Draw(Candidates, random.Next())
        .Select(part => (part.Offsets, Distance: Math.Abs(judge.Excess(part.Values!))))
        .OrderBy(part => part.Distance).Take(RoundRuns * Unit).Select(part => part.Offsets)];

    /// <summary>What no model of smooth outputs can foresee, if the runs have shown any such thing.</summary>
    private string? Obstacle()
    {
        var compiled = Problem.Goal.Compiled;
        int n = scatter.Nominal.Length;
        if (compiled.Tape.Inputs == n) return null;
        if (parts.Exists(part => part.Values is null)) return "some runs failed";
        bool[] isLimited = compiled.Tape.Behind(compiled.Rows.Select(row => row.Node));
        return Enumerable.Range(n, compiled.Tape.Inputs - n)
            .Any(node => isLimited[node] && parts.TrueForAll(part => part.Values![node] is 0 or 1 or -1))
            ? "a limited output answers only yes or no"
            : null;
    }

    private YieldResult Modelled(Census census)
    {
        double counting = 2 * Math.Sqrt((census.Count * census.Yield * (1 - census.Yield)) + 2) / census.Count;
        return Result(census, census, census.Yield, census.YieldOf) with
        {
            Error = double.Hypot(census.Doubt, counting),
            Message = Problem.Goal.Compiled.Tape.Inputs == scatter.Nominal.Length
                ? $"The formulas were applied to {census.Count} parts."
                : $"Models through {parts.Count} runs were applied to {census.Count} parts. "
                    + "The error includes their misses, but not a jump or a failure that no run has met.",
        };
    }

    private async ValueTask<YieldResult> SampleAsync(Census? census, string obstacle, int most)
    {
        var judge = inspection!;
        var tally = new Tally(first, Model);
        for (int left = most; left > 0 && !evaluator.IsStopped() && Overall().Error > GoodError;)
        {
            int count =
                Math.Min(left, evaluator.BatchSize * (int)Math.Ceiling((double)PlainBatch / evaluator.BatchSize));
            tally.Add(await RunAsync([.. Enumerable.Range(0, count).Select(_ => scatter.Draw(random))]));
            left -= count;
        }

        if (tally.Parts.Count == 0) return new() { X = scatter.Nominal };
        var (yield, error) = Overall();
        int failed = tally.Parts.Count(part => part.Values is null);
        return Result(Count(tally.Parts, null), census, yield, Own) with
        {
            Error = error,
            IsSampled = true,
            Message = $"It was counted among {tally.Parts.Count} plain samples, because {obstacle}."
                + (failed > 0 ? $" The {failed} that failed count as not passing." : "")
                + (error > GoodError ? " A larger budget would narrow the error." : ""),
        };

        (double Share, double Error) Overall() => tally.Share(judge.Passes, census?.Yield);

        double Own(int k) => judge.Count == 1
            ? yield
            : Math.Max(yield, tally.Share(values => judge.Meets(values, k), census?.YieldOf(k)).Share);
    }

    private YieldResult Result(Census shown, Census? predicted, double yield, Func<int, double> own) => new()
    {
        X = scatter.Nominal,
        Yield = yield,
        Constraints = [.. Problem.Goal.Statement.Constraints.Select((limit, k) =>
            new ConstraintYield(limit.Text, own(k), shown.HistogramOf(k)))],
        Outputs = shown.Spreads(predicted),
        YieldIfHalved = scatter.Names.Zip(predicted?.Gains() ?? [])
            .ToDictionary(pair => pair.First, pair => Math.Clamp(yield + pair.Second, 0, 1)),
    };
}
