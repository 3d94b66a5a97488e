using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>Minimizes the model in a trust region: the quadratic's step first, then a few Newton steps on the whole of it.</summary>
internal sealed class ModelStep(Position position, Neighbourhood neighbours, Model model)
{
    private readonly int corrections = position.Size <= 40 ? (int)Tune.G("inner", 4) : position.Size <= 200 ? 1 : 0;
    private readonly double[][] hessian = Rows.Create(position.Size, position.Size);
    private readonly double[] gradient = new double[position.Size];
    private readonly double[] trial = new double[position.Size];

    /// <summary>Writes the step within this many radii, in the frame's coordinates, and returns the model's value there.</summary>
    public double Find(double radii, double[] step)
    {
        FindWalls(radii);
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

    /// <summary>The constraints, and a wall halfway to each point that failed, so that steps slide along a region of failure.</summary>
    private void FindWalls(double radii)
    {
        double reach = radii * position.Radius;
        position.Frame.FindWalls(position.Centre.Point, reach, position.Walls);
        foreach (var failure in neighbours.Failed) Avoid(failure);
        for (int i = 0; i < neighbours.Count; i++)
        {
            if (neighbours[i].IsOutlier) Avoid(neighbours[i]);
        }

        position.Walls.ScaleSlacks(1 / position.Radius);

        void Avoid(Neighbour point) => position.Walls.Add(point.Step, 1, Tune.G("half", 0.5) * point.Distance * point.Distance, reach);
    }
}
