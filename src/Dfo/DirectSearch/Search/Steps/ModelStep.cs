using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;

namespace Dfo.DirectSearch.Search.Steps;

/// <summary>
/// The step for one number, where nothing but the walls is in the way: the quadratic's step in the ball first, then a
/// few Newton steps on the whole model.
/// </summary>
internal sealed class ModelStep(SearchState state, ModelFit fit) : IStepper
{
    // Each costs several factorizations, and with many variables the higher terms are barely known.
    private readonly int corrections = state.Size <= 40 ? 3 : state.Size <= 200 ? 1 : 0;
    private readonly Model model = fit.Model;
    private readonly double[][] hessian = Rows.Create(state.Size, state.Size);
    private readonly double[] gradient = new double[state.Size];
    private readonly double[] trial = new double[state.Size];

    public double[] Gradient => model.Gradient;

    public double[][] Hessian => model.Hessian;

    public double Unit => fit.Unit;

    public double Predict(double[] step) => fit.Gain(model.Value(step));

    public double Find(Walls walls, StepRequest request, double[] step)
    {
        double radii = request.Radii;
        state.Steps.Solver.Solve(model.Hessian, model.Gradient, radii, walls, step);
        double value = model.Value(step);
        for (int halving = 0; halving < 10 && !(value < 0); halving++)
        {
            Vectors.Scale(step, 0.5);
            value = model.Value(step);
        }

        for (int correction = 0; correction < corrections; correction++)
        {
            double before = value;
            value = Correct(step, value, radii, walls);
            if (!(before - value > -1e-3 * value)) break;
        }

        if (value < 0) return fit.Gain(value);
        Array.Clear(step);
        return 0;
    }

    private double Correct(double[] step, double value, double radii, Walls walls)
    {
        model.Expand(step, gradient, hessian);
        Rows.Multiply(hessian, step, trial);
        Rows.AddTo(gradient, -1, trial);
        state.Steps.Solver.Solve(hessian, gradient, radii, walls, trial);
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
}
