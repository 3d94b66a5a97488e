using Dfo.Curvature.Factorizations;
using Dfo.Models;
using Dfo.Trials;

namespace Dfo.Steps;

/// <summary>
/// The allowed values as the search sees them: in the searched variables, and as lengths in its frame.
/// </summary>
internal sealed class Spacing(TrustRegion region)
{
    private readonly Dictionary<int, double> rates =
        region.Variables.Lattice.Discrete.ToDictionary(i => i, i => Vectors.Norm(region.Frame.Rates(i)));

    /// <summary>The discrete variables that the bounds and equalities leave any choice.</summary>
    public IEnumerable<int> Movable => region.Variables.Lattice.Discrete.Where(i => Rate(i) > 0);

    /// <summary>The values of a point's discrete variables.</summary>
    public double[] Choice(Sample sample) =>
        [.. region.Variables.Lattice.Discrete.Select(i => sample.UserPoint[i])];

    /// <summary>The most that a step of length 1 changes a variable by.</summary>
    public double Rate(int variable) => rates[variable];

    /// <summary>The allowed values at or below x, and at or above it.</summary>
    public (double Below, double Above) Around(int variable, double x)
    {
        var variables = region.Variables;
        double user = variables.ToUser(variable, x);
        var allowed = variables.Lattice[variable]!;
        return (variables.ToSearch(variable, allowed.AtMost(user)),
            variables.ToSearch(variable, allowed.AtLeast(user)));
    }

    /// <summary>The centre's next value on one side; null at a bound.</summary>
    public double? Next(int variable, int side) => Next(variable, side, region.Centre.UserPoint[variable]);

    /// <summary>The same from any allowed value, as the user states it.</summary>
    public double? Next(int variable, int side, double own)
    {
        var variables = region.Variables;
        var allowed = variables.Lattice[variable]!;
        double next = side > 0 ? allowed.Above(own) : allowed.Below(own);
        return double.IsFinite(next) && next >= variables.UserRegion.Lower[variable]
            && next <= variables.UserRegion.Upper[variable]
            ? variables.ToSearch(variable, next)
            : null;
    }

    /// <summary>The length of the shortest step that reaches it; infinite at a bound.</summary>
    public double Length(int variable, int side) =>
        Next(variable, side) is { } next
            ? Math.Abs(next - region.Centre.Point[variable]) / Rate(variable)
            : double.PositiveInfinity;

    public double Length(int variable) => Math.Min(Length(variable, 1), Length(variable, -1));

    /// <summary>The variables that no step of this many radii can change.</summary>
    public IEnumerable<int> Frozen(double radii) => Movable.Where(i => Length(i) > radii * region.Radius);
}
