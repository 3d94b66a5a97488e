using Dfo.Curvature.Constrained;
using Dfo.Problems.Thomson;

namespace Dfo.Problems.Tests.Thomson;

public class ThomsonProblemTests
{
    // Null stands for values alone.
    private static readonly SecondOrderMethod?[] Ways =
        [null, .. Enum.GetValues<SecondOrderMethod>().Cast<SecondOrderMethod?>()];

    [Theory]
    [InlineData(4, 3.674234614)]
    [InlineData(6, 9.985281374)]
    [InlineData(12, 49.165253058)]
    public void The_triangular_solids_are_minimizers(int charges, double energy)
    {
        double[] x = charges switch
        {
            4 => ThomsonProblem.Tetrahedron(),
            6 => ThomsonProblem.Octahedron(),
            _ => ThomsonProblem.Icosahedron()
        };
        Assert.Equal(energy, ThomsonProblem.Energy(x), 1e-9);
        Assert.All(Ways, way => Assert.Equal(OptimalityStatus.Minimizer, Check(x, way).Status));

        // The energy is homogeneous of degree −1, so the spheres' multipliers add up to minus the energy.
        Assert.Equal(-energy, Check(x, null).Multipliers!.Take(charges).Sum(), 1e-6);
        Assert.Equal((2 * charges) - 3 + 5, Check(x, SecondOrderMethod.Cholesky).Evaluations);
    }

    [Fact]
    public void The_cube_is_a_saddle_whose_direction_lowers_the_energy()
    {
        double[] cube = ThomsonProblem.Cube();
        Assert.Equal(19.740774074, ThomsonProblem.Energy(cube), 1e-9);
        Assert.Equal(2, Check(cube, SecondOrderMethod.Inertia).Curvature!.NegativeEigenvalues);
        Assert.All(Ways, way =>
        {
            var result = Check(cube, way);
            Assert.Equal(OptimalityStatus.Saddle, result.Status);
            double[] moved = ThomsonProblem.Place([.. cube.Zip(result.Direction!, (x, d) => x + (0.01 * d))]);
            double drop = ThomsonProblem.Energy(moved) - ThomsonProblem.Energy(cube);
            Assert.InRange(drop / (0.5e-4 * result.Curvature!.Lambda), 0.8, 1.2);
        });
    }

    [Fact]
    public void Antipodal_first_charges_leave_a_rotation_free()
    {
        double[] x = [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1];
        Assert.All(Ways, way => Assert.Equal(OptimalityStatus.Inconclusive, Check(x, way).Status));
        Assert.Equal(OptimalityStatus.Minimizer, Check(ThomsonProblem.Place(x), null).Status);
    }

    [Fact]
    public void A_minimizer_given_to_eight_digits_passes() =>
        Assert.All(Ways, way => Assert.Equal(
            OptimalityStatus.Minimizer,
            Check([.. ThomsonProblem.Icosahedron().Select(x => Math.Round(x, 8))], way).Status));

    [Fact]
    public void Charges_that_cannot_be_placed_are_refused()
    {
        Assert.Throws<ArgumentException>(() => ThomsonProblem.Place([1, 0, 0, 0, 0, 0]));
        Assert.Throws<ArgumentException>(() => ThomsonProblem.Place([1, 0, 0, -1, 0, 0]));
        Assert.Throws<ArgumentException>(() => ThomsonProblem.Energy([1, 0, 0, 1]));
    }

    private static OptimalityResult Check(double[] x, SecondOrderMethod? way) => way is { } method
        ? OptimalityCheck.AtPoint(ThomsonProblem.Problem, x, new() { Method = method })
        : OptimalityCheck.AtPoint(ThomsonProblem.Problem with { Gradient = null, Jacobian = null }, x);
}
