using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Factorizations;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Quadratic;

/// <summary>A quadratic program, and a judge of its results that shares nothing with the solver.</summary>
internal sealed record Qp(Matrix<double> H, Vector<double> G, double[] Lower, double[] Upper, LinearConstraint[] Linear)
{
    private const double Infinity = double.PositiveInfinity;

    public double[]? Start { get; init; }

    public int Size => G.Count;

    public Polyhedron Region => new(Lower, Upper, Linear);

    public static Qp Box(Matrix<double> h, double lower, double upper) => new(
        h, new double[h.RowCount]
            .AsVector(), [.. Enumerable.Repeat(lower, h.RowCount)], [.. Enumerable.Repeat(upper, h.RowCount)], []);

    /// <summary>Small integers, with many constraints through the start, which is often stationary.</summary>
    public static Qp Degenerate(Random random, int largest = 4)
    {
        int n = random.Next(1, largest + 1);
        var start = random.Integers(n, 1, random.Next(2)).Column(0);
        var factor = random.Integers(n, random.Next(1, n + 1), 1);
        var h = random.Next(4) == 0 ? factor * factor.Transpose() : Symmetric(random.Integers(n, n, 2));
        if (random.Next(2) == 0) h.SetDiagonal(h.Diagonal().PointwiseAbs());
        var g = random.Integers(n, 1, random.Next(2)).Column(0) - (h * start);
        double Room() => random.Next(6) switch { 0 => Infinity, 1 or 2 => 1, 3 => 2, _ => 0 };
        var rows = random.Integers(largest, n, 1).EnumerateRows().Take(random.Next(largest + 1));
        return new Qp(
            h, g, [.. start.Select(x => x - (Room() * random.Next(1, 3)))], [.. start.Select(
                x => x + Room() + random.Next(2))],
            [.. rows.Select(row => new LinearConstraint(
                row, (row * start) - Room(), (row * start) + (random.Next(2) == 0 ? Infinity : Room())))])
        {
            Start = random.Next(4) == 0 ? [.. random.Integers(n, 1, 3).Column(0)] : [.. start],
        };
    }

    /// <summary>
    /// The same problem in rotated variables, where nothing that should be zero comes out exactly so.
    /// </summary>
    public Qp Rotated(Random random)
    {
        var q = random.Orthogonal(Size);
        return Box(Symmetric(q * H * q.Transpose()), -Infinity, Infinity) with
        {
            G = q * G,
            Start = [.. q * Start!.AsVector()],
            Linear = [.. AllRows()
                .Select(row => new LinearConstraint(q * row.Coefficients.AsVector(), row.Lower, row.Upper))],
        };
    }

    /// <summary>The same problem with each variable multiplied by its unit, and the objective by a factor.</summary>
    public Qp InUnits(Vector<double> units, double factor) => new(
        H.MapIndexed((i, j, entry) => factor * entry / (units[i] * units[j])), factor * G.PointwiseDivide(units),
        [.. Lower.Zip(units, (a, b) => a * b)], [.. Upper.Zip(units, (a, b) => a * b)],
        [.. Linear.Select(
            row => new LinearConstraint(row.Coefficients.Zip(units, (a, b) => a / b), row.Lower, row.Upper))])
    {
        Start = [.. Start!.Zip(units, (a, b) => a * b)],
    };

    public QuadraticResult Solve(QuadraticMethod? method = null) =>
        QuadraticProgram.Solve(
            H, G, new() { Lower = Lower, Upper = Upper, Linear = Linear, Start = Start, Method = method });

    public IEnumerable<LinearConstraint> AllRows() => Enumerable.Range(0, Size)
        .Select(i => new LinearConstraint(Enumerable.Range(0, Size).Select(j => i == j ? 1.0 : 0), Lower[i], Upper[i]))
        .Concat(Linear);

    /// <summary>Asserts all that a result claims; the second-order part, which is slow, only if asked.</summary>
    public void Verify(QuadraticResult result, bool secondOrder = true)
    {
        Assert.NotEqual(QuadraticStatus.Undecided, result.Status);
        var x = result.X!.AsVector();
        var gradient = (H * x) + G;
        Assert.True(Region.Contains(x.ToArray()));
        Assert.Equal((0.5 * x * H * x) + (G * x), result.F, 1e-12 * (1 + (x * x)));
        if (result.Status == QuadraticStatus.Unbounded)
        {
            VerifyRay(result.Direction!.AsVector(), result.Kind, gradient);
            return;
        }

        var rows = AllRows().Zip([.. result.BoundMultipliers!, .. result.Multipliers!], (row, multiplier) =>
        {
            var a = row.Coefficients.AsVector();
            return (
                Row: a, Multiplier: multiplier, AtLower: a * x < row.Lower + 1e-9, AtUpper: a * x > row.Upper - 1e-9);
        }).ToList();
        AssertClose(gradient, rows.Aggregate(0 * x, (sum, row) => sum + (row.Multiplier * row.Row)), 1e-8);
        Assert.All(rows, row => Assert.True(row.Multiplier == 0 || (row.Multiplier > 0 ? row.AtLower : row.AtUpper)));
        if (!secondOrder) return;

        var held = rows.Where(row => Math.Abs(row.Multiplier) > 1e-9 || (row.AtLower && row.AtUpper)).ToList();
        var signs = rows.Except(held).Where(row => row.AtLower || row.AtUpper)
            .Select(row => row.AtLower ? row.Row : -row.Row);
        double lowest = BruteForce.LowestCurvature(H, [.. held.Select(row => row.Row)], [.. signs]);
        Assert.True(lowest > -1e-9, $"A dead point with curvature {lowest} was not left.");
        Assert.Equal(lowest > 1e-9 ? QuadraticStatus.Minimizer : QuadraticStatus.WeakMinimizer, result.Status);
    }

    private void VerifyRay(Vector<double> d, DescentKind? kind, Vector<double> gradient)
    {
        Assert.Equal(1, d.L2Norm(), 12);
        foreach (var row in AllRows())
        {
            double rate = row.Coefficients.AsVector() * d;
            Assert.True((rate > -1e-10 || row.Lower == -Infinity) && (rate < 1e-10 || row.Upper == Infinity));
        }

        double curvature = d * H * d, slope = gradient * d;
        Assert.True(kind == DescentKind.Linear ? Math.Abs(curvature) < 1e-10 && slope < -1e-9 : curvature < -1e-11
            && slope < 1e-9);
    }
}
