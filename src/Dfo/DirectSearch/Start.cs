using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>Finds a first value, and from it the position that a search starts in.</summary>
internal static class Start
{
    /// <summary>From the problem's start, or the best known point. Null if no evaluation succeeded.</summary>
    public static async ValueTask<Position?> RunAsync(Evaluator evaluator)
    {
        var problem = evaluator.Problem;
        double[] start = problem.Variables.Start, scale = ScaleGuess.For(problem, start);

        // A warm start's value must be confirmed before it ends the run at the target.
        if (evaluator.Best is { IsGiven: true } given && given.Value <= problem.Goal.Sign * problem.Options.Target
            && evaluator.IsFeasible(given))
            await evaluator.DrawAsync([given.Point]);
        if (evaluator.Best is { } known)
            return await WarmAsync(evaluator, [.. ScaleGuess.For(problem, known.Point).Zip(scale, Math.Max)]);
        var (difference, radius) = Radii(evaluator);
        var at = Position.Of(evaluator.Fork([]), start, scale, difference);
        var steps = new FirstSteps(at);
        await steps.BeginAsync();
        await LookAroundAsync(at, () => evaluator.Best is null);
        if (evaluator.Best is not { } first) return null;
        at = await steps.FinishAsync();
        at = at.With(at.Radius < difference ? at.Radius : radius) with { First = at.Evaluator.Visited[0] };

        // The same huge value everywhere is a penalty, and so is one that dwarfs the next. Neither shows any scale.
        await LookAroundAsync(at, () => first.Value >= 1e6 && at.IsConstant);
        double penalty = 1e8 * Math.Max(1, Math.Abs(evaluator.Best.Value));
        if (!(first.Value > penalty)) return at;
        at = await new FirstSteps(Position.Of(at.Evaluator, start, scale, Position.FirstRadius)).FinishAsync();
        return at with { First = at.Evaluator.Visited.First(sample => sample.Value <= penalty) };
    }

    /// <summary>From a given point, at a given scale and radius. Null if that point has no value.</summary>
    public static async ValueTask<Position?> FromAsync(
        Evaluator evaluator, double[] start, double[] scale, double radius)
    {
        var at = Position.Of(evaluator.Fork([]), start, scale, radius);
        return await at.Evaluator.SampleAsync(start) is { } first
            ? await new FirstSteps(at with { First = first }).FinishAsync()
            : null;
    }

    /// <summary>The ending of a run in which no evaluation succeeded.</summary>
    public static Ending Failure(Evaluator evaluator) =>
        new(evaluator.Stop is { Reason: not StopReason.Budget } stop ? stop : new(Cause.NoValue), null);

    /// <summary>The length of the first steps, and the radius of the first move.</summary>
    private static (double Difference, double Radius) Radii(Evaluator evaluator)
    {
        var (problem, region) = (evaluator.Problem, evaluator.Problem.Variables.Region);
        int bounded =
            region.Lower.Zip(region.Upper).Count(one => double.IsFinite(one.First) || double.IsFinite(one.Second));
        if (!problem.Uses(Part.FirstRadius)) return (Position.FirstRadius, Position.FirstRadius);

        // A fit's first steps stand in for a Jacobian. A design usually ends on limits that lie a whole scale away.
        if (problem.Goal.IsFit) return (0.1, 0.7);
        if (problem.Goal.IsConstrained) return (1, 1);

        // A leap would leave the regression with a model of the bounds' corners.
        if (problem.Options.Stochastic) return (Position.FirstRadius, Position.FirstRadius);

        // Bounds keep a long first move safe, unless allowed values would round it to a poor choice.
        bool mayLeap = problem.Variables.Lattice.Discrete is [] && 2 * bounded > region.Size;
        return (Position.FirstRadius, mayLeap ? 2 : Position.FirstRadius);
    }

    /// <summary>
    /// Looks around a useless start, along both signs of a few random directions. A simulator that fails everywhere is
    /// most likely set up wrongly, and each try may cost minutes.
    /// </summary>
    private static async ValueTask LookAroundAsync(Position at, Func<bool> isNeeded)
    {
        double[] lengths = at.Size == 0 ? [] : [0.5, -0.5, 0.1, -0.1, 1, -1, 0.01, -0.01];
        var points = lengths.Select((length, k) =>
            at.Region.Across(Vectors.Generic(at.Size, (4 * at.Problem.Options.Seed) + (k / 2)), length));
        foreach (double[][] round in points.Chunk(at.Evaluator.BatchSize).TakeWhile(_ => isNeeded()))
            await at.Evaluator.SamplesAsync(round);
    }

    /// <summary>
    /// With n known points around the best one, the radius is theirs, and the poll adds what directions they lack.
    /// </summary>
    private static async ValueTask<Position> WarmAsync(Evaluator evaluator, double[] scale)
    {
        double[] start = evaluator.Problem.Variables.Start;
        if (evaluator.Paid == 0) await evaluator.ValueAsync(start);
        var at = Position.Of(evaluator.Fork(evaluator.Samples), start, scale, Position.FirstRadius).At(evaluator.Best!);
        double penalty = 1e8 * Math.Max(1, Math.Abs(at.Centre.Value));
        at = at with { First = at.Evaluator.Visited.First(sample => sample.Value <= penalty) };
        double[] distances =
            [.. at.Evaluator.Visited.Select(sample => Vectors.Norm(at.Frame.Step(at.Centre.Point, sample.Point)))
                .Order()];
        return distances.Length > at.Size
            ? at.With(Math.Clamp(distances[at.Size], 1e-4, Position.FirstRadius))
            : await new FirstSteps(at).FinishAsync();
    }
}
