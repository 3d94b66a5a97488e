using MathNet.Numerics;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Problems;

/// <summary>Problems of any size with known minima, chosen to differ in the structure of their Hessians.</summary>
internal static class ScalableProblems
{
    public const int MinSize = 2;
    public const int MaxSize = 1000;

    private static readonly Family[] Families =
    [
        new("ellipsoid", "Separable quadratic with condition number 10⁴", Ellipsoid),
        new("exponential-sum", "Separable: Σ (i/10)·(exp(xᵢ) − xᵢ)", ExponentialSum),
        new("arrowhead", "Quartic whose Hessian is a diagonal and one full row", Arrowhead),
        new("tridiagonal", "Tridiagonal quadratic with growing weights", Tridiagonal),
        new("chained-rosenbrock", "Tridiagonal chain of curved valleys", ChainedRosenbrock),
        new("broyden-banded", "Banded nonlinear equations", BroydenBanded),
        new("integral-equation", "Dense, well-conditioned nonlinear equations", IntegralEquation),
        new("variably-dimensioned", "Dense: the identity plus a steep quartic of rank one", VariablyDimensioned),
        new("trigonometric", "Dense trigonometric least squares with random coefficients", Trigonometric),
        new("log-sum-exp", "Dense smoothed maximum of random linear forms", LogSumExp),
        new("rotated-ellipsoid", "Rotated quadratic with condition number 10³", RotatedEllipsoid),
        new("rotated-huber", "Rotated, with slopes that level off away from the minimum", RotatedHuber),
    ];

    public static IEnumerable<string> Names => Families.Select(family => family.Name);

    public static IReadOnlyList<TestProblem> Suite(int n) => [.. Names.Select(name => Create(name, n))];

    public static TestProblem Create(string name, int n)
    {
        if (n is < MinSize or > MaxSize)
            throw new ArgumentException($"A scalable problem has from {MinSize} to {MaxSize} variables, not {n}.");
        int index = Array.FindIndex(Families, family => family.Name == name);
        var instance = Families[index].Create(n, new Random(MaxSize * index + n));
        return new($"{name}-n{n}", Families[index].Description, instance.Start, instance.Objective)
        {
            Minimum = instance.Minimum,
            Solution = instance.Solution,
        };
    }

    private static Instance Ellipsoid(int n, Random random)
    {
        double[] weights = Generate.LogSpaced(n, 0, 4), centre = Uniform(n, random, 2);
        return new(x => Sum(0, n - 1, i => weights[i] * Square(x[i] - centre[i])), Constant(n, 1), centre);
    }

    private static Instance ExponentialSum(int n, Random random) => new(
        x => Sum(1, n, i => i / 10.0 * (Exp(x[i - 1]) - x[i - 1])),
        [.. Uniform(n, random, 0.5).Select(offset => 1.2 + offset)],
        new double[n],
        n * (n + 1) / 20.0);

    private static Instance Arrowhead(int n, Random random) => new(
        x => Sum(0, n - 2, i => Square(Squares(x[i], x[^1])) - 4 * x[i] + 3),
        [.. Uniform(n, random, 0.5).Select(offset => 1.2 + offset)],
        [.. Constant(n - 1, 1), 0]);

    private static Instance Tridiagonal(int n, Random random) => new(
        x => Square(x[0] - 1) + Sum(2, n, i => i * Square(2 * x[i - 1] - x[i - 2])), Constant(n, 1),
        Entries(n, i => Pow(2, 1 - i)));

    private static Instance ChainedRosenbrock(int n, Random random) => new(
        x => Sum(1, n - 1, i => 4 * Square(x[i - 1] - x[i] * x[i]) + Square(1 - x[i])),
        Constant(n, -1),
        Constant(n, 1));

    private static Instance BroydenBanded(int n, Random random) => new(
        x => Squares(n, i => x[i - 1] * (2 + 5 * Square(x[i - 1])) + 1
            - Sum(Max(1, i - 5), Min(n, i + 1), j => j == i ? 0 : x[j - 1] * (1 + x[j - 1]))),
        Constant(n, -1));

    private static Instance IntegralEquation(int n, Random random)
    {
        double h = 1.0 / (n + 1);
        double[] nodes = Entries(n, i => i * h);
        double[][] kernel = [.. nodes.Select(s => nodes.Select(t => h / 2 * Min(s, t) * (1 - Max(s, t))).ToArray())];
        return new(
            x =>
            {
                double[] integrals = Times(kernel, Entries(n, j => Cube(x[j - 1] + nodes[j - 1] + 1)));
                return Squares(n, i => x[i - 1] + integrals[i - 1]);
            },
            [.. nodes.Select(t => t * (t - 1))]);
    }

    private static Instance VariablyDimensioned(int n, Random random) => new(
        x =>
        {
            double moment = Sum(1, n, j => j * (x[j - 1] - 1));
            return Squares(n, j => x[j - 1] - 1) + Square(moment) + Fourth(moment);
        },
        Entries(n, j => 1 - (double)j / n),
        Constant(n, 1));

    private static Instance Trigonometric(int n, Random random)
    {
        double[][] weights = Gaussian(2 * n, 2 * n, random).ToRowArrays();
        double[] solution = Uniform(n, random, PI), offsets = Uniform(n, random, 0.1 * PI), wanted = Sums(solution);
        return new(
            x => Sums(x).Zip(wanted, (sum, target) => Square(sum - target)).Sum(),
            Plus(solution, 1, offsets),
            solution);

        double[] Sums(double[] x) => Times(weights, [.. x.Select(Sin), .. x.Select(Cos)]);
    }

    private static Instance LogSumExp(int n, Random random)
    {
        double[][] forms = (Gaussian(2 * n, n, random) / Sqrt(n)).ToRowArrays();
        double[] centre = Uniform(n, random, 2);
        return new(
            x =>
            {
                double[] values = Times(forms, Plus(x, -1, centre));
                double largest = values.Max(Abs);
                return largest + Log(values.Sum(value => Exp(value - largest) + Exp(-value - largest)));
            },
            new double[n],
            centre,
            Log(4 * n));
    }

    private static Instance RotatedEllipsoid(int n, Random random) =>
        Rotated(n, random, decades: 3, (weight, z) => weight * z * z);

    private static Instance RotatedHuber(int n, Random random) =>
        Rotated(n, random, decades: 2, (weight, z) => Sqrt(1 + weight * z * z) - 1);

    private static Instance Rotated(int n, Random random, int decades, Func<double, double, double> term)
    {
        double[][] rotation = Rotation(n, random).ToRowArrays();
        double[] weights = Generate.LogSpaced(n, 0, decades), centre = Uniform(n, random, 2);
        return new(x => weights.Zip(Times(rotation, Plus(x, -1, centre)), term).Sum(), Constant(n, 1), centre);
    }

    private static double[] Uniform(int n, Random random, double halfWidth) =>
        Entries(n, _ => halfWidth * (2 * random.NextDouble() - 1));

    private static double[] Plus(double[] x, double factor, double[] y) => [.. x.Zip(y, (a, b) => a + factor * b)];

    private sealed record Family(string Name, string Description, Func<int, Random, Instance> Create);

    private sealed record Instance(
        Func<double[], double> Objective, double[] Start, double[]? Solution = null, double Minimum = 0);
}
