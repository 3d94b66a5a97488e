using System.Text.Json.Nodes;
using Dfo.Problems.Saddles;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Tests.Saddles;

public class SaddleTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Generated_problems_start_on_a_strict_saddle(int seed)
    {
        var suite = SaddleGenerator.Suite(seed);
        Assert.Equal(27, suite.Count);
        Assert.All(suite, AssertStrictSaddle);
    }

    [FactNeeding(Need.Shared)]
    public void Stored_problems_have_their_stored_values_and_names_of_their_own()
    {
        string path = Repository.Reference("saddles.json");
        var stored = SaddleFile.Read(path);
        var values = JsonNode.Parse(File.ReadAllText(path)).AsArray();
        Assert.All(
            stored, (problem, k) => Assert.Equal((double)values[k]["f0"], problem.Evaluate([.. problem.Start]), 1e-12));
        Assert.All(stored, AssertStrictSaddle);
        Assert.Empty(stored.IntersectBy(
            ProblemCatalog.Suite("saddles").Select(problem => problem.TableName), problem => problem.TableName));
    }

    [Theory]
    [InlineData("{", "not a JSON list")]
    [InlineData("[]", "no problem")]
    [InlineData("[null]", "needs a name")]
    [InlineData("""[{"name":"cubic","matrix":[[1]],"x0":[0],"minimum":0}]""", "must start with")]
    [InlineData("""[{"name":"eigen-a","matrix":[[1,2]],"x0":[0],"minimum":0}]""", "each row of the matrix 1")]
    public void A_bad_file_is_refused(string text, string cause)
    {
        using var folder = new ScratchFolder();
        Assert.Contains(
            cause, Assert.Throws<ArgumentException>(() => SaddleFile.Read(folder.Write("s.json", text))).Message);
    }

    private static void AssertStrictSaddle(TestProblem problem)
    {
        var start = Vector<double>.Build.DenseOfEnumerable(problem.Start);
        var hessian = Derivatives.Hessian(problem.Evaluate, start);
        Assert.InRange(Derivatives.Gradient(problem.Evaluate, start).L2Norm(), 0, 1e-7);
        Assert.True(hessian.Evd(Symmetricity.Symmetric).EigenValues[0].Real < -0.009, problem.Name);
        Assert.True(hessian.Diagonal().Minimum() > -1e-6, problem.Name);
    }
}
