using System.Text.Json;
using Dfo.Problems.Nonlinear;

namespace Dfo.Problems.Tests.Nonlinear;

public class NonlinearProblemsTests
{
    [FactNeeding(Need.Shared)]
    public void Outputs_limits_and_optima_are_those_of_CUTEst()
    {
        var published = JsonSerializer.Deserialize<Published[]>(
            File.ReadAllText(Repository.Reference("hs-nonlinear.json")), JsonSerializerOptions.Web);
        Assert.Equal(published.Select(row => row.Name), NonlinearProblems.All.Select(problem => problem.TableName));
        Assert.All(published, row =>
        {
            var problem = ProblemCatalog.Find(row.Name);
            int n = row.X0.Length;
            Assert.Equal(row.X0, problem.Start, IsClose);
            Assert.Equal(row.Y0, problem.Outputs(row.X0), IsClose);
            Assert.Equal(row.Y1, problem.Outputs(row.X1), IsClose);
            Assert.Equal(row.Lower ?? new double?[n], problem.Lower.Select(IfFinite));
            Assert.Equal(row.Upper ?? new double?[n], problem.Upper.Select(IfFinite));
            Assert.Equal(row.ConstraintLower, problem.Limits.Select(limit => IfFinite(limit.Lower)));
            Assert.Equal(row.ConstraintUpper, problem.Limits.Select(limit => IfFinite(limit.Upper)));
            Assert.Equal(row.Optimum, problem.Minimum, 1e-8 * Math.Max(1, Math.Abs(row.Optimum)));
        });
    }

    private static bool IsClose(double a, double b) => Math.Abs(a - b) <= 1e-9 * Math.Max(1, Math.Abs(a));

    private static double? IfFinite(double value) => double.IsFinite(value) ? value : null;

    private sealed record Published(
        string Name, double[] X0, double?[] Lower, double?[] Upper, double?[] ConstraintLower,
        double?[] ConstraintUpper, double Optimum, double[] Y0, double[] X1, double[] Y1);
}
