using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// Minimizes the model in a trust region: the quadratic's step first, then a few Newton steps on the whole of it.
/// </summary>
internal sealed class ModelStep(Position position, Neighbourhood neighbours, Model model)
{
    // Each costs several factorizations, and with many variables the higher terms are barely known.
    private readonly int corrections = position.Size <= 40 ? 3 : position.Size <= 200 ? 1 : 0;
    private readonly FailureBoundary boundary = new(position, neighbours);
    private readonly double[][] hessian = Rows.Create(position.Size, position.Size);
    private readonly double[] gradient = new double[position.Size];
    private readonly double[] trial = new double[position.Size];

    /// <summary>Whether the last step kept to one side of a guessed boundary of failure.</summary>
    public bool HasBoundary { get; private set; }

    /// <summary>
    /// Writes the step within this many radii, in the frame's coordinates, and returns the model's value there.
    /// </summary>
    public double Find(double radii, bool avoidsFailures, double[] step)
    {
        FindWalls(radii, avoidsFailures);
        position.Solver.Solve(model.Hessian, model.Gradient, radii, position.Walls, step);
        double value = model.Value(step);
        for (int halving = 0; halving < 10 && !(value < 0); halving++)
        {
            Vectors.Scale(step, 0.5);
            value = model.Value(step);
        }

        for (int correction = 0; correction < corrections; correction++)
        {
            double before = value;
            value = Correct(step, value, radii);
            if (!(before - value > -1e-3 * value)) break;
        }

        Vectors.Scale(step, position.Radius);
        if (value < 0) return value;
        Array.Clear(step);
        return 0;
    }

    private double Correct(double[] step, double value, double radii)
    {
        model.Expand(step, gradient, hessian);
        Rows.Multiply(hessian, step, trial);
        Rows.AddTo(gradient, -1, trial);
        position.Solver.Solve(hessian, gradient, radii, position.Walls, trial);
        for (int halving = 0; halving < 6; halving++)
        {
            double lower = model.Value(trial);
            if (lower < value)
            {
                trial.CopyTo(step, 0);
                return lower;
            }

            Rows.AddTo(trial, 1, step);
            Vectors.Scale(trial, 0.5);
        }

        return value;
    }

    private void FindWalls(double radii, bool avoidsFailures)
    {
        double reach = radii * position.Radius;
        position.Frame.FindWalls(position.Centre.Point, reach, position.Walls);
        HasBoundary = avoidsFailures && boundary.AddTo(position.Walls, reach);
        position.Walls.ScaleSlacks(1 / position.Radius);
    }
}
