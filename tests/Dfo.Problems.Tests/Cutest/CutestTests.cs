using System.Text.Json.Nodes;
using Dfo.Problems.Cutest;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Tests.Cutest;

public class CutestTests
{
    /// <summary>Entries, counted from 1, whose hand-written second derivative in the SIF file is wrong.</summary>
    private static bool IsMiscoded(string name, int row, int column) => name switch
    {
        "GULF" => row == 3 && column < 3,
        "HIMMELBB" => row == 1,
        "WATSON" => row == 9 && column is >= 2 and <= 8,
        _ => false,
    };

    [FactNeeding(Need.Shared)]
    public void The_hessians_are_the_reference_ones_at_the_start_and_after_each_newton_step()
    {
        string text = File.ReadAllText(Repository.Reference("cutest-hessians.json"));
        var reference = JsonNode.Parse(text).AsArray().ToLookup(
            entry => (string)entry["problem"],
            entry => Matrix<double>.Build.DenseOfRows(
                entry["matrix"].AsArray().Select(row => row.AsArray().Select(value => (double)value))));
        Assert.Equal(reference.Select(group => group.Key), CutestProblems.All.Select(problem => problem.Name));
        foreach (var problem in CutestProblems.All)
        {
            // A wrong Hessian sends Newton's method elsewhere. The SIF decoder rounds constants, to 7 digits at worst.
            int steps = problem.Name is "GULF" or "HIMMELBB" or "WATSON" ? 1 : 3;
            foreach (var (step, (ours, theirs)) in problem.NewtonIterates().Take(steps)
                .Zip(reference[problem.Name]).Index())
            {
                double tolerance = (step == 0 ? 1e-7 : 1e-4) * theirs.FrobeniusNorm();
                foreach (var (i, j, entry) in theirs.EnumerateIndexed().Where(entry => entry.Item1 >= entry.Item2))
                {
                    bool agrees = Math.Abs(entry - ours.Hessian[i, j]) <= tolerance;
                    Assert.True(
                        agrees != IsMiscoded(problem.Name, i + 1, j + 1),
                        $"{problem.Name} step {step} ({i + 1}, {j + 1})");
                }
            }
        }
    }

    [Fact]
    public void The_derivatives_are_those_of_the_values()
    {
        var random = new Random(1);
        foreach (var problem in CutestProblems.All)
        {
            // Off the start, because HELIX starts on the cut of its angle.
            double[] x = Array.ConvertAll(problem.Start, entry => entry == 0 ? 1e-5 : entry);
            var (gradient, hessian) = problem.Derivatives(x);
            var step = Vector<double>.Build.Dense(x.Length, i =>
                (0.5 + random.NextDouble()) * Math.Min(5e-6, 1e-3 / Math.Sqrt(Math.Abs(hessian[i, i]))));
            double[] ahead = [.. x.Zip(step, (a, b) => a + b)], behind = [.. x.Zip(step, (a, b) => a - b)];

            double slope = (problem.Value(ahead) - problem.Value(behind)) / 2;
            var change = (problem.Derivatives(ahead).Gradient - problem.Derivatives(behind).Gradient) / 2;

            Assert.True(Math.Abs(slope - (gradient * step)) <= 1e-4 * Math.Abs(slope), problem.Name);
            Assert.True((change - (hessian * step)).L2Norm() <= 1e-5 * change.L2Norm(), problem.Name);
        }
    }

    [Fact]
    public void The_catalog_offers_them()
    {
        Assert.Equal(49, ProblemCatalog.Suite("cutest").Count);
        Assert.Equal(629, ProblemCatalog.Find("cutest-engval2").Evaluate([1, 2, 0]));
    }
}
