using Dfo.Checks.Values;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Curvature.Lagrangian;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Checks;

/// <summary>The verdict on a goal at a known point, for the end of a run and for a check on its own.</summary>
internal static class GoalCheck
{
    /// <summary>A kink within about this scaled distance gets a slack, so that no stencil runs across it.</summary>
    private const double KinksWithin = 1e-2;

    /// <summary>A search that also follows curved constraints can end this far from a bound that holds it.</summary>
    private const double WallsWithin = 1e-7;

    private static readonly CurvatureResult NotApplicable = new()
    {
        Verdict = Verdict.Inconclusive,
        Applies = false,
        Message = "No verdict applies, since no variable is continuous and so there is neither slope nor curvature.",
    };

    /// <summary>Every point is asked of the evaluator, in whatever phase it is in.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="evaluator">Its evaluator.</param>
    /// <param name="at">A sample that has not failed.</param>
    /// <param name="settings">In the searched variables.</param>
    /// <param name="region">The problem's own by default. Equal bounds hold a variable fixed.</param>
    public static async ValueTask<GoalVerdict> RunAsync(
        Problem problem, Evaluator evaluator, Sample at, PointCheckSettings settings, Polyhedron? region = null)
    {
        region ??= problem.Variables.Region;
        var given = region;
        if (settings.IsScaleKnown) region = Tightened(region, at.Point, settings.Scale);
        int paid = evaluator.Paid, n = at.Point.Length, visited = evaluator.Visited.Count;
        var points = new CheckPoints(evaluator, at, replaces: settings.Lipschitz is null);
        var squares = problem.Goal.Statement.Fit?.Loss == Loss.Squares
            ? new FitCheck(problem, points, at, settings, region)
            : null;
        var (found, form) = squares is not null && await squares.JudgeAsync() is { } clear
            ? (clear, null)
            : await OfAnyGoalAsync(problem.Goal, points, at, squares?.Settings ?? settings, region);
        var fit = squares is null ? null : await squares.StatisticsAsync(found);
        var prices = new ConstraintPrices(evaluator, given, at, found);

        // The slacks' share of a direction is dropped, and what is left is given length 1 again.
        var verdict = IsAllDiscrete(problem) ? NotApplicable with { Scale = settings.Scale } : found.Curvature;
        double[]? direction = verdict.Direction?.Take(n).ToArray();
        double length = verdict.Direction?.Count > n ? Vectors.Normalize(direction) : 1;
        verdict = verdict with
        {
            Evaluations = evaluator.Paid - paid,
            Direction = direction,
            Downhill = verdict.Downhill?[..n],
            Scale = verdict.Scale?.Take(n).ToArray(),
            Block = [.. verdict.Block.Where(i => i < n)],
        };
        double[]? correction = found.Correction is { } c ? Vectors.Scaled(c[..n], 1 / length / length) : null;
        var measured = new GoalVerdict(verdict, prices.Prices, prices.Active, correction)
        {
            DownhillCorrection = found.DownhillCorrection?[..n],
            Return = found.Return is null ? null : Return,
            BoundPrices = prices.Bounds,
            PriceNote = verdict.Applies ? prices.Note(found) : "",
            LinearPrices = [.. found.RegionMultipliers.TakeLast(region.Linear.Count).Select(Math.Abs)],
            RowSizes = [.. found.Sides.Where(side => side.Index < problem.Goal.Rows.Length)
                .Select(side => (side.Index, Math.Abs(side.Length), side.Measured!.Noise))],
            Fit = fit,
        };
        return Jumps.Separate(problem.Goal, at, evaluator.Visited.Skip(visited)) ? Jumps.Withdraw(measured) : measured;

        // The slopes say nothing of a way back that is longer than the way out.
        double[]? Return(Sample sample) =>
            found.Return!(form!.Evaluate(sample.UserPoint, sample.Outputs, form.Slacks)) is { } back
            && Length(back) < Length(sample.Point.Zip(at.Point, (a, b) => a - b))
                ? back[..n]
                : null;

        double Length(IEnumerable<double> move) => Vectors.Norm([.. move.Zip(settings.Scale, (a, size) => a / size)]);
    }

    /// <summary>A fit's statistics without a verdict. An active row needs the whole check, for its tangent.</summary>
    public static async ValueTask<FitResult?> ErrorsAsync(
        Evaluator evaluator, Sample at, PointCheckSettings settings, Polyhedron region)
    {
        var points = new CheckPoints(evaluator, at, replaces: true);
        var fit = new FitCheck(evaluator.Problem, points, at, settings, Tightened(region, at.Point, settings.Scale));
        return fit.IsAwayFromRows
            ? await fit.StatisticsAsync(new LagrangianResult(new(), [], [], []))
            : (await RunAsync(evaluator.Problem, evaluator, at, settings, region)).Fit;
    }

    private static bool IsAllDiscrete(Problem problem) => problem.Variables is var variables
        && variables.Lattice.Discrete.Length > 0 && Enumerable.Range(0, variables.Region.Lower.Length).All(
            i => variables.Lattice[i] is not null || variables.Region.Lower[i] == variables.Region.Upper[i]);

    /// <summary>
    /// The region with each limit that x all but meets moved to it, so that the limit counts as active.
    /// </summary>
    private static Polyhedron Tightened(Polyhedron region, double[] x, double[] scale)
    {
        return new Polyhedron(
            [.. region.Lower.Select((bound, i) => Met(bound, x[i], scale[i]))],
            [.. region.Upper.Select((bound, i) => Met(bound, x[i], scale[i]))],
            [.. region.Linear.Select(linear =>
            {
                double value = Vectors.Dot(linear.Row, x);
                double size = Vectors.Norm([.. linear.Row.Zip(scale, (a, b) => a * b)]);

                // A limit that x breaks by rounding stays, or points could break it by twice as much.
                return linear.Lower < value && value < linear.Upper
                    ? new(linear.Row, Met(linear.Lower, value, size), Met(linear.Upper, value, size))
                    : linear;
            })]);

        static double Met(double limit, double value, double size) =>
            Math.Abs(value - limit) <= WallsWithin * size ? value : limit;
    }

    /// <summary>The verdict from the goal's own values, with its slacks still in it.</summary>
    private static async ValueTask<(LagrangianResult Found, SmoothForm? Form)> OfAnyGoalAsync(
        Goal goal, CheckPoints points, Sample at, PointCheckSettings settings, Polyhedron region)
    {
        if (goal.IsPlain)
        {
            var verdict = IsDrowned(at, settings, region)
                ? Verdicts.Undecidable(new CurvatureResult { Scale = [.. settings.Scale] }, hasStarted: false)
                : await PointCheck.RunAsync(points, region, at.Point, settings);
            return (LagrangianResult.WithoutRows(verdict, region, at.Point), null);
        }

        var nearby = goal.HasKinks ? await points.SamplesAsync(Beside(at.Point, settings, region)) : [];
        var form = new SmoothForm(goal, points.Evaluator.Tolerances, at.UserPoint, at.Outputs, nearby
            .Where(sample => sample is { Failed: false }).Select(sample => (sample!.UserPoint, sample.Outputs)));
        if (form.IsCrowded)
        {
            var open = Verdicts.TooManyKinks(new CurvatureResult { Scale = [.. settings.Scale] });
            return (LagrangianResult.WithoutRows(open, region, at.Point) with
            {
                Multipliers = [.. goal.Rows.Select(_ => double.NaN)],
                Active = new bool[goal.Rows.Length],
            }, null);
        }

        int slacks = form.Slacks.Length;
        var program = new SmoothProgram(
            new SmoothSource(points, form, new OutputRounding(goal, points.Evaluator, at)),
            [.. form.Rows.Select(row => new RowLimits(
                row.Lower, row.Upper, row.Tolerance, row.Constraint < 0 ? "a kink" : goal.Quote(row.Constraint)))],
            new Polyhedron(
                Padded(region.Lower, double.NegativeInfinity),
                Padded(region.Upper, double.PositiveInfinity),
                [.. region.Linear.Select(
                    linear => new LinearConstraint(Padded(linear.Row, 0), linear.Lower, linear.Upper))]),
            slacks);
        var found = await LagrangianCheck.RunAsync(
            program, [.. at.Point, .. form.Slacks], settings with { Scale = Padded(settings.Scale, 1) });
        return (found, form);

        double[] Padded(double[] vector, double value) => [.. vector, .. Enumerable.Repeat(value, slacks)];
    }

    /// <summary>
    /// Whether the noise that a search has met hides even its model's largest curvature at the longest step. On a wall
    /// the slopes may still decide.
    /// </summary>
    private static bool IsDrowned(Sample at, PointCheckSettings settings, Polyhedron region)
    {
        double noise = settings.Noise ?? settings.NoiseEstimate ?? 0;
        return settings is { Hessian: not null, Lipschitz: null, Nesa.Epsilon: 0 }
            && new Stationarity(at.Value, noise).IsRough
            && !new NearbyConstraints(region, at.Point, settings.Scale).Sides.Any(wall => wall.Slack == 0)
            && new ErrorBounds(0, noise).Difference(0, step: 0.5) > settings.ScaledHessian().SymmetricNormBound();
    }

    /// <summary>Two points in unrelated directions, which show how fast the pieces of each kink move.</summary>
    private static double[][] Beside(double[] x, PointCheckSettings settings, Polyhedron region)
    {
        var walls = new NearbyConstraints(region, x, settings.Scale);
        if (StencilFrame.OnTangentCone(walls, KinksWithin) is not { Count: > 0 } frame) return [];
        var random = new Random(settings.Seed);
        return [.. Enumerable.Range(0, 2).Select(_ =>
        {
            double[] line = frame.Direction(LineTable.RandomCoefficients(frame, random));
            double step = walls.Room(line, KinksWithin * Math.PI / 3.2);
            double[] point = [.. x.Select((value, i) => value + (step * line[i] * settings.Scale[i]))];
            region.Clamp(point);
            return point;
        })];
    }
}
