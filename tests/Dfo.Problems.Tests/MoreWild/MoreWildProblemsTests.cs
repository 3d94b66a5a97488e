using System.Text.Json;
using Dfo.Problems.MoreWild;

namespace Dfo.Problems.Tests.MoreWild;

public class MoreWildProblemsTests
{
    [FactNeeding(Need.Shared)]
    public void Starts_and_values_are_those_of_the_authors_code()
    {
        var published = JsonSerializer.Deserialize<Published[]>(
            File.ReadAllText(Repository.Reference("more-wild.json")), JsonSerializerOptions.Web);
        Assert.Equal(published.Select(row => row.Name), MoreWildProblems.Smooth.Select(problem => problem.Name));
        Assert.All(published, (row, k) =>
        {
            var problem = MoreWildProblems.Smooth[k];
            Assert.Equal(row.X0, problem.Start, (a, b) => Math.Abs(a - b) <= 1e-14 * Math.Abs(a));
            Assert.Equal(row.F0, problem.Evaluate(row.X0), 1e-12 * row.F0);
            Assert.Equal(row.F1, problem.Evaluate(row.X1), 1e-12 * row.F1);
            Assert.Equal(row.NoisyF1, MoreWildProblems.Noisy[k].Evaluate(row.X1), 1e-11 * row.F1);
        });
    }

    [Fact]
    public void The_constrained_forms_surround_the_start()
    {
        var box = ProblemCatalog.Find("mw13-box");
        Assert.Equal([-0.25, -3.5], box.Lower);
        Assert.Equal([1.25, -0.5], box.Upper);
        Assert.Equal([(2.25, 2.75)], ProblemCatalog.Find("mw13-linear").Linear.Select(row => (row.Lower, row.Upper)));
        Assert.Equal(
            [(3.75, 4.25), (3, 3)], ProblemCatalog.Find("mw11-linear").Linear.Select(row => (row.Lower, row.Upper)));
    }

    private sealed record Published(string Name, double[] X0, double F0, double[] X1, double F1, double NoisyF1);
}
