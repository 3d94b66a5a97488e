using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.Quadratic;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// The c that brings x + t·d + t²·c back to the constraints, from one evaluation along the tangent d.
/// </summary>
internal static class ReturnCurve
{
    /// <summary>
    /// In the scaled variables. Null if no such curve meets every active side, as where two of them only touch.
    /// </summary>
    /// <param name="direction">d, of length 1.</param>
    /// <param name="step">The t at which the rows were read.</param>
    /// <param name="vector">The objective and the rows there.</param>
    /// <param name="sides">All active sides.</param>
    /// <param name="tangents">Which of them the curve must stay on.</param>
    public static double[]? Find(
        double[] direction, double step, double[] vector, IReadOnlyList<ActiveSide> sides, Tangents tangents)
    {
        List<LinearConstraint> limits = [];
        double largest = 0;
        foreach (var side in sides)
        {
            bool isFixed = tangents.Fixed.Sides.Contains(side), isKept = isFixed || tangents.Loose.Contains(side);
            double slope = Vectors.Dot(side.Normal, direction);
            double error = isKept || side.IsWall ? 0 : ErrorBounds.Distrust * tangents.Fixed.ErrorBeside(side);
            if (!isKept && !side.IsWall && (side.IsEquality ? -Math.Abs(slope) : slope) < -error) return null;

            double rise = side.Measured is { } measured
                ? (vector[side.Index + 1] - measured.Value) / side.Length
                : step * (isFixed ? 0 : Math.Max(0, slope));
            double wanted = -rise / step / step, allowed = isKept || side.IsWall ? 0 : Allowance(side, error);
            if (isFixed || side.IsEquality || wanted > 0) largest = Math.Max(largest, Math.Abs(wanted));
            double most = isFixed || side.IsEquality ? wanted + allowed : double.PositiveInfinity;
            limits.Add(new LinearConstraint(side.Normal, wanted - allowed, most));
        }

        // Sides that differ by their errors alone meet somewhere, but only far away.
        double leverage = 1 + tangents.Fixed.Sides.Select((_, k) => tangents.Fixed.Leverage(k)).Sum();
        var halfspaces = Halfspace.Of(
            Polyhedron.Create(direction.Length, null, null, limits), Array.ConvertAll(direction, _ => 1.0));
        return Projection.Of(halfspaces, new double[direction.Length]).Point is { } correction
            && (tangents.Fixed.Sides.Count + tangents.Loose.Count == sides.Count
                || Vectors.Norm(correction) <= 10 * leverage * largest)
            ? correction
            : null;

        // What the errors of a side, and of those that stand in for it, can make of its rise.
        double Allowance(ActiveSide side, double error)
        {
            var shares = tangents.Fixed.Sides.Zip(tangents.Fixed.Shares(side.Normal));
            double blur = side.Blur + shares.Sum(pair => Math.Abs(pair.Second) * pair.First.Blur);
            return (2 * blur / step / step) + (error / step) + (side.Bend * (error + (step * side.Bend)));
        }
    }
}
