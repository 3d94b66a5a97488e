using Dfo.Curvature;
using Dfo.Problems;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

public class LinearConstraintTests
{
    public static TheoryData<string> HockSchittkowski =>
        [.. ProblemCatalog.Suite("hock-schittkowski").Select(problem => problem.Name)];

    [Theory]
    [MemberData(nameof(HockSchittkowski))]
    public void Reaches_the_published_minimum_without_an_infeasible_call(string name)
    {
        var problem = ProblemCatalog.Find(name);
        var recorder = new Recorder(problem.Evaluate);
        var options = new MinimizeOptions { Lower = problem.Lower, Upper = problem.Upper, Linear = problem.Linear };
        var result = Minimizer.Minimize(recorder.Evaluate, [.. problem.Start], options);

        Assert.Equal(problem.Minimum, result.F, 1e-6 * Math.Max(1, Math.Abs(problem.Minimum)));
        Assert.Equal(StopReason.Converged, result.Stop);
        AssertFeasible(recorder, options);
    }

    /// <summary>Forsgren, Gill and Murray's problems (2.2) and (5.1).</summary>
    [Theory]
    [InlineData(SearchStep.Model, 0)]
    [InlineData(SearchStep.Model, -1)]
    [InlineData(SearchStep.None, 0)]
    [InlineData(SearchStep.None, -1)]
    public void Leaves_a_dead_point_where_only_two_variables_together_lead_down(SearchStep search, double lower)
    {
        var options = new MinimizeOptions { Lower = [lower, lower], Upper = [1, 1], Search = search };

        Assert.Equal(-1, Minimizer.Minimize(x => -x[0] * x[1], [0, 0], options).F);
    }

    [Theory]
    [InlineData(SearchStep.Model)]
    [InlineData(SearchStep.None)]
    public void Stays_at_a_corner_whose_negative_curvature_is_infeasible(SearchStep search)
    {
        var result = Minimizer.Minimize(
            x => x[0] * x[1], [0, 0], new() { Lower = [0, 0], Upper = [1, 1], Search = search });

        Assert.Equal([0.0, 0.0], result.X);
        Assert.NotEqual(Verdict.Negative, result.Curvature.Verdict);
    }

    [Fact]
    public void A_rounding_residue_in_the_start_is_no_scale()
    {
        var options = new MinimizeOptions { Lower = [0, 0, 0], Linear = [new([1, 1, 1], 1, 1)] };

        var result = Minimizer.Minimize(
            x => Square(x[0]) + Square(x[1]) + Square(x[2] - 0.4), [0.5, 0.5, 1e-17], options);

        AssertNear([0.2, 0.2, 0.6], result.X, 1e-5);
    }

    [Fact]
    public void An_infeasible_start_is_refused_with_the_nearest_feasible_point()
    {
        var options = new MinimizeOptions { Linear = [new([1, 1], double.NegativeInfinity, 1)] };
        string message = Assert.Throws<ArgumentException>(() => Minimizer.Minimize(Bowl, [2, 1], options)).Message;

        Assert.Contains("linear constraint 1 by 2", message);
        var culture = System.Globalization.CultureInfo.InvariantCulture;
        AssertNear([1, 0], [.. message.Split(' ')[^1].Split(',').Select(text => double.Parse(text, culture))], 1e-12);
    }

    /// <summary>
    /// The origin is stationary by construction, often with zero multipliers, dependent rows and a degenerate vertex.
    /// </summary>
    [SeededProperty(MaxTest = 300)]
    public void Ends_at_a_local_minimizer_of_a_random_degenerate_quadratic_program(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 5);
        var h = Matrix<double>.Build.Dense(n, n, (_, _) => random.Next(-2, 3));
        h += h.Transpose();
        double[] lower = [.. Enumerable.Range(0, n).Select(_ => random.Next(3) == 0 ? -1.0 : 0)];
        LinearConstraint[] rows = [.. Enumerable.Range(0, random.Next(4)).Select(_ => new LinearConstraint(
            Enumerable.Range(0, n).Select(_ => (double)random.Next(-2, 3)),
            0,
            random.Next(6) == 0 ? 0 : double.PositiveInfinity))];
        var g = Vector<double>.Build.Dense(n, i => lower[i] == 0 && random.Next(4) == 0 ? 1 : 0);
        foreach (var row in rows.Where(_ => random.Next(4) == 0))
            g += Vector<double>.Build.DenseOfEnumerable(row.Coefficients);
        var options = new MinimizeOptions { Lower = lower, Upper = Enumerable.Repeat(1.0, n), Linear = rows };
        var recorder = new Recorder(x => Value(h, g, Vector<double>.Build.Dense(x)));

        var result = Minimizer.Minimize(recorder.Evaluate, new double[n], options);

        AssertFeasible(recorder, options);
        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.NotEqual(Verdict.Negative, result.Curvature.Verdict);
        Assert.InRange(result.F - LowestNear(h, g, options, result.X, 0.01), -1e-7, 1e-7);
    }

    private static double Value(Matrix<double> h, Vector<double> g, Vector<double> x) => (0.5 * x * h * x) + (g * x);

    private static void AssertFeasible(Recorder recorder, MinimizeOptions options) => Assert.All(recorder.Calls, x =>
    {
        Assert.All(
            x.Zip(options.Lower, options.Upper), entry => Assert.InRange(entry.First, entry.Second, entry.Third));
        foreach (var row in options.Linear)
        {
            double[] terms = [.. row.Coefficients.Zip(x, (a, value) => a * value)];
            double rounding = 1e-13 * terms.Sum(Math.Abs);
            Assert.InRange(terms.Sum(), row.Lower - rounding, row.Upper + rounding);
        }
    });

    /// <summary>The least value within a small box around x: it is the stationary point of some face.</summary>
    private static double LowestNear(
        Matrix<double> h, Vector<double> g, MinimizeOptions options, IReadOnlyList<double> x, double width)
    {
        int n = g.Count;
        var build = Vector<double>.Build;
        List<(Vector<double> Normal, double Least)> sides = [];
        foreach (var (i, (lower, upper)) in options.Lower.Zip(options.Upper).Index())
            AddSlab(build.Dense(n, j => i == j ? 1 : 0), Math.Max(lower, x[i] - width), Math.Min(upper, x[i] + width));
        foreach (var row in options.Linear) AddSlab(build.DenseOfEnumerable(row.Coefficients), row.Lower, row.Upper);

        double lowest = double.PositiveInfinity;
        foreach (int mask in Enumerable.Range(0, 1 << sides.Count).Where(mask => int.PopCount(mask) <= n))
        {
            var face = sides.Where((_, k) => ((mask >> k) & 1) == 1).ToList();
            var system = Matrix<double>.Build.Dense(n + face.Count, n + face.Count, (i, j) =>
                Math.Max(i, j) < n ? h[i, j]
                : Math.Min(i, j) < n ? face[Math.Max(i, j) - n].Normal[Math.Min(i, j)] : 0);
            var point = system.LU().Solve(build.Dense([.. -g, .. face.Select(side => side.Least)])).SubVector(0, n);
            if (sides.All(side => side.Normal * point >= side.Least - 1e-11))
                lowest = Math.Min(lowest, Value(h, g, point));
        }

        return lowest;

        void AddSlab(Vector<double> normal, double lower, double upper)
        {
            sides.Add((normal, lower));
            if (double.IsFinite(upper)) sides.Add((-normal, -upper));
        }
    }
}
