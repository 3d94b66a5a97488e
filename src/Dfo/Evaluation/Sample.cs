namespace Dfo.Evaluation;

/// <summary>A known point as the algorithm sees it.</summary>
/// <param name="Point">In the variables that are searched.</param>
/// <param name="Value">Signed so that lower is better; NaN if the evaluation failed.</param>
/// <param name="UserPoint">Exactly what the objective was given.</param>
internal sealed record Sample(double[] Point, double Value, double[] UserPoint)
{
    public bool Failed => double.IsNaN(Value);
}
