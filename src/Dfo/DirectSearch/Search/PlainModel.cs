using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>The one output of a plain goal, whose polynomial is in units of a typical rise and may be warped.</summary>
internal sealed class PlainModel(Model model, Func<double> signedUnit, int size) : IOutputModels
{
    private readonly double[] gradient = new double[size];
    private readonly double[][] unused = Rows.Create(size, size);

    private double Unit => signedUnit();

    public void Rises(double[] u, double[] rises) => rises[0] = Unit * model.Value(u);

    public void Slopes(double[] u, double[][] slopes)
    {
        model.Expand(u, slopes[0], unused);
        Vectors.Scale(slopes[0], Unit);
    }

    public void Curvature(double[] u, double[] weights, double[][] hessian)
    {
        model.Expand(u, gradient, hessian);
        foreach (double[] row in hessian) Vectors.Scale(row, weights[0] * Unit);
    }
}
