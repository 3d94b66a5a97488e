using Dfo.Curvature;
using static System.Math;
using static Dfo.Problems.Formula;
using static Dfo.Problems.MoreWild.MoreWildFunctions;

namespace Dfo.Problems.MoreWild;

/// <summary>The 53 problems of Moré and Wild (Benchmarking derivative-free optimization algorithms, 2009).</summary>
internal static class MoreWildProblems
{
    private const double NoiseLevel = 1e-3;
    private const double BoxHalfWidth = 0.75;
    private const double DifferenceHalfWidth = 0.25;

    // A whole number of steps, up to this many, reaches the side of the box.
    private const int StepsToSide = 20;

    private static readonly Definition[] Table = [.. Definitions()];

    // Moré and Wild evaluate these at max(x, 0) in their nonsmooth problems, which would otherwise be unbounded.
    private static readonly Func<double[], double[]>[] Clipped =
        [Bard, KowalikOsborne, JennrichSampson, BrownAlmostLinear, Osborne1, Osborne2];

    public static IReadOnlyList<TestProblem> Smooth { get; } = [.. Table.Select((definition, index) =>
        new TestProblem($"mw{index + 1:00}", definition.Title, definition.Start, x => Squares(definition.Residuals(x)))
        {
            Minimum = definition.Minimum,
        })];

    /// <summary>
    /// With Moré and Wild's deterministic noise. The minimum is the smooth one, which the noise straddles.
    /// </summary>
    public static IReadOnlyList<TestProblem> Noisy { get; } = [.. Smooth.Select(problem => problem with
    {
        Name = problem.Name + "-noisy",
        Description = problem.Description + ", with relative noise of 0.001",
        Objective = x => problem.Objective(x) * (1 + NoiseLevel * Oscillation(x)),
    })];

    public static IReadOnlyList<TestProblem> Boxed { get; } = [.. Smooth.Select(problem => problem with
    {
        Name = problem.Name + "-box",
        Description = problem.Description + ", in a box around the start",
        Minimum = double.NaN,
        Region = Polyhedron.Create(problem.Size, BoxSide(problem, -1), BoxSide(problem, 1), null),
    })];

    public static IReadOnlyList<TestProblem> LinearlyConstrained { get; } = [.. Smooth.Select(problem => problem with
    {
        Name = problem.Name + "-linear",
        Description = problem.Description + ", under linear constraints",
        Minimum = double.NaN,
        Region = Polyhedron.Create(problem.Size, null, null, Constraints(problem.Start)),
    })];

    public static IReadOnlyList<TestProblem> Kinked { get; } = [.. Smooth.Zip(Table, (problem, definition) =>
    {
        bool clips = Clipped.Contains(definition.Residuals);
        return problem with
        {
            Name = problem.Name + "-kinks",
            Description = problem.Description + ", the sum of absolute residuals as one number",
            Minimum = problem.Minimum == 0 && !clips ? 0 : double.NaN,
            Objective = x => definition.Residuals(clips ? [.. x.Select(value => Max(value, 0))] : x).Sum(Abs),
        };
    })];

    /// <summary>The boxed problems with x₁, x₃ and so on confined to a grid, whose steps the solver counts.</summary>
    public static IReadOnlyList<TestProblem> Mixed { get; } = [.. Smooth.Zip(Boxed, (problem, boxed) => problem with
    {
        Name = problem.Name + "-integer",
        Description = problem.Description + ", in a box, with every other variable a whole number",
        Minimum = double.NaN,
        Start = Array.AsReadOnly(Gridded(problem.Start, 0)),
        Region = Polyhedron.Create(
            problem.Size, Gridded(boxed.Lower, -StepsToSide), Gridded(boxed.Upper, StepsToSide), null),
        Integers = [.. problem.Start.Select((_, i) => i % 2 == 0)],
        Objective = z => problem.Objective([.. problem.Start.Select((start, i) =>
            i % 2 == 0 ? start + z[i] * (BoxHalfWidth / StepsToSide) * Max(1, Abs(start)) : z[i])]),
    })];

    /// <summary>As fits: the solver sees every residual.</summary>
    public static IReadOnlyList<TestProblem> Fits(Loss loss) => [.. Smooth.Zip(Table, (problem, definition) =>
    {
        string word = loss.ToString().ToLowerInvariant();
        return problem.AsFit(definition.Residuals, loss) with
        {
            Name = $"{problem.Name}-{word}",
            Description = $"{problem.Description}, as residuals under the loss '{word}'",
            Minimum = loss == Loss.Squares || problem.Minimum == 0 ? problem.Minimum : double.NaN,
        };
    })];

    private static double[] Gridded(IEnumerable<double> values, double steps) =>
        [.. values.Select((value, i) => i % 2 == 0 ? steps : value)];

    private static IEnumerable<Definition> Definitions() =>
    [
        .. NearAndFar(new("Linear, full rank", x => LinearFullRank(x, 45), Constant(9, 1), 45 - 9)),
        .. NearAndFar(new("Linear, rank 1", x => LinearRankOne(x, 35), Constant(7, 1), 35 * 34 / 142.0)),
        .. NearAndFar(
            new("Linear, rank 1 with zero rows", x => LinearRankOneWithZeros(x, 35), Constant(7, 1), 1324 / 134.0)),
        .. NearAndFar(new("Rosenbrock", Rosenbrock, [-1.2, 1])),
        .. NearAndFar(new("Helical valley", HelicalValley, [-1, 0, 0])),
        .. NearAndFar(new("Powell singular", PowellSingular, [3, -1, 0, 1])),
        .. NearAndFar(new("Freudenstein–Roth", FreudensteinRoth, [0.5, -2], 48.98425367924), farMinimum: 0),
        .. NearAndFar(new("Bard", Bard, [1, 1, 1], 8.21487730658e-3)),
        new("Kowalik–Osborne", KowalikOsborne, [0.25, 0.39, 0.415, 0.39], 3.0750560385e-4),
        new("Meyer", Meyer, [0.02, 4000, 250], 87.945855171),
        .. NearAndFar(new("Watson", Watson, Constant(6, 0.5), 2.28767005355e-3)),
        .. NearAndFar(new("Watson", Watson, Constant(9, 0.5), 1.39976014e-6)),
        .. NearAndFar(new("Watson", Watson, Constant(12, 0.5), 4.72238e-10)),
        new("Box three-dimensional", Box, [0, 10, 20]),
        new("Jennrich–Sampson", JennrichSampson, [0.3, 0.4], 124.362182356),
        .. NearAndFar(new("Brown–Dennis", BrownDennis, [25, 5, -5, -1], 85822.2016264)),
        .. Sizes((6, 0), (7, 0), (8, 3.51687372568e-3), (9, 0), (10, 4.77271369638e-3), (11, 2.79976155187e-3))
            .Select(size => new Definition(
                "Chebyquad", Chebyquad, Entries(size.N, j => j / (size.N + 1.0)), size.Minimum)),
        new("Brown almost-linear", BrownAlmostLinear, Constant(10, 0.5)),
        new("Osborne 1", Osborne1, [0.5, 1.5, 1, 0.01, 0.02], 5.4648946975e-5),
        .. NearAndFar(
            new("Osborne 2", Osborne2, [1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5], 4.01377362935e-2),
            farMinimum: 1.78981358688),
        .. Sizes((8, 10.2389734213), (10, 18.2811617536), (11, 22.2605917349), (12, 26.2727663968))
            .Select(size => new Definition("Bdqrtic", Bdqrtic, Constant(size.N, 1), size.Minimum)),
        new("Cube", CubicValley, Constant(5, 0.5)),
        new("Cube", CubicValley, Constant(6, 0.5)),
        new("Cube", CubicValley, Constant(8, 0.5)),
        .. NearAndFar(MancinoOfSize(5)),
        MancinoOfSize(8),
        MancinoOfSize(10),
        .. NearAndFar(MancinoOfSize(12)),
        .. NearAndFar(new("Heart8", Heart8, [-0.3, -0.39, 0.3, -0.344, -1.2, 2.69, 1.59, -1.5])),
    ];

    private static (int N, double Minimum)[] Sizes(params (int N, double Minimum)[] sizes) => sizes;

    private static Definition MancinoOfSize(int n) =>
        new("Mancino", Mancino, Entries(n, i => -8.710996e-4 * MancinoResidual(n, i, 0)));

    private static Definition[] NearAndFar(Definition near, double? farMinimum = null) =>
    [
        near,
        new(near.Title + " from ten times its start", near.Residuals, [.. near.Start.Select(value => 10 * value)],
            farMinimum ?? near.Minimum),
    ];

    private static double Oscillation(double[] x)
    {
        double phi = 0.9 * Sin(100 * x.Sum(Abs)) * Cos(100 * x.Max(Abs)) + 0.1 * Cos(Sqrt(Squares(x)));
        return phi * (4 * phi * phi - 3);
    }

    private static IEnumerable<double> BoxSide(TestProblem problem, int sign) =>
        problem.Start.Select(value => value + sign * BoxHalfWidth * Max(1, Abs(value)));

    private static IEnumerable<LinearConstraint> Constraints(IReadOnlyList<double> start)
    {
        int n = start.Count;
        double difference = start[0] - start[1];
        yield return new(
            [1, -1, .. Constant(n - 2, 0)], difference - DifferenceHalfWidth, difference + DifferenceHalfWidth);
        if (n > 2) yield return new(Constant(n, 1), start.Sum(), start.Sum());
    }

    private sealed record Definition(
        string Title, Func<double[], double[]> Residuals, double[] Start, double Minimum = 0);
}
