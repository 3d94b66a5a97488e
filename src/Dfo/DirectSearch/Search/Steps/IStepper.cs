using Dfo.DirectSearch.Geometry;

namespace Dfo.DirectSearch.Search.Steps;

/// <summary>
/// Finds the best step on the fitted model. Steps and derivatives are in the frame, in units of the radius.
/// </summary>
internal interface IStepper
{
    /// <summary>The merit's gradient at the centre.</summary>
    double[] Gradient { get; }

    /// <summary>The Lagrangian's Hessian at the centre, in units of <see cref="Unit"/>.</summary>
    double[][] Hessian { get; }

    /// <summary>What 1 in the gradient and the Hessian stands for in the objective.</summary>
    double Unit { get; }

    /// <summary>
    /// Writes the step within the walls, and returns the gain in merit that it expects; NaN if there is none.
    /// </summary>
    double Find(Walls walls, StepRequest request, double[] step);

    /// <summary>The gain in merit that the model expects of any step.</summary>
    double Predict(double[] step);
}
