using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Dfo.Running;

internal static class MathNetObjective
{
    /// <summary>Math.NET's objectives remember their last point, so each call works on a fresh one.</summary>
    public static double ValueAt(this IObjectiveFunction objective, Vector<double> x)
    {
        var own = objective.CreateNew();
        own.EvaluateAt(x);
        return own.Value;
    }
}
