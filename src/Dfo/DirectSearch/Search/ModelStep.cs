using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// Minimizes the model in a trust region: the quadratic's step first, then a few Newton steps on the whole of it.
/// </summary>
internal sealed class ModelStep(SearchState state, Neighbourhood neighbours, Model model)
{
    // Each costs several factorizations, and with many variables the higher terms are barely known.
    private readonly int corrections = state.Size <= 40 ? 3 : state.Size <= 200 ? 1 : 0;
    private readonly FailureBoundary boundary = new(state, neighbours);
    private readonly double[][] hessian = Rows.Create(state.Size, state.Size);
    private readonly double[] gradient = new double[state.Size];
    private readonly double[] trial = new double[state.Size];

    /// <summary>Whether the last step kept to one side of a guessed boundary of failure.</summary>
    public bool HasBoundary { get; private set; }

    /// <summary>
    /// Writes the step within this many radii, in the frame's coordinates, and returns the model's value there.
    /// </summary>
    public double Find(double radii, bool avoidsFailures, double[] step)
    {
        FindWalls(radii, avoidsFailures);
        state.Steps.Solver.Solve(model.Hessian, model.Gradient, radii, state.Steps.Walls, step);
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

        Vectors.Scale(step, state.Radius);
        if (value < 0) return value;
        Array.Clear(step);
        return 0;
    }

    private double Correct(double[] step, double value, double radii)
    {
        model.Expand(step, gradient, hessian);
        Rows.Multiply(hessian, step, trial);
        Rows.AddTo(gradient, -1, trial);
        state.Steps.Solver.Solve(hessian, gradient, radii, state.Steps.Walls, trial);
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
        double reach = radii * state.Radius;
        state.Frame.FindWalls(state.Centre.Point, reach, state.Steps.Walls);
        HasBoundary = avoidsFailures && boundary.AddTo(state.Steps.Walls, reach);
        state.Steps.Walls.ScaleSlacks(1 / state.Radius);
    }
}
