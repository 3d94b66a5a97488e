using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Poll;

namespace Dfo.DirectSearch.Search.Steps;

/// <summary>
/// Work for the workers that the model's step leaves idle: points around where that step ends, in the directions that
/// the next model would otherwise know least about.
/// </summary>
internal sealed class Companions(SearchState state, Neighbourhood neighbours)
{
    private readonly Coverage coverage = new(state.Size);
    private readonly double[] direction = new double[state.Size];

    /// <summary>Adds steps around the first one until there are this many.</summary>
    public void Fill(List<double[]> steps, int count, double[] gradient)
    {
        double[] first = steps[0], end = state.PointAt(first);
        double length = 0.4 * Math.Max(Vectors.Norm(first), 0.1 * state.Radius);
        coverage.Clear();
        Cover(new double[state.Size]);
        for (int i = 0; i < neighbours.Count; i++) Cover(neighbours[i].Step);
        while (steps.Count < count)
        {
            coverage.LeastCovered(direction);
            coverage.Add(direction, 1);
            double sign = (Rows.Dot(direction, gradient) > 0) ^ (steps.Count > state.Size + 1) ? -1 : 1;
            double[] step = state.Steps.Across(end, direction, sign, length);
            Rows.AddTo(step, 1, first);
            steps.Add(step);
        }

        // What a point says about the gradient at the step's end fades with its distance from there.
        void Cover(double[] step)
        {
            for (int k = 0; k < direction.Length; k++) direction[k] = step[k] - first[k];
            coverage.Add(direction, length * Math.Pow(Math.Max(1, Vectors.Norm(direction) / length), 4));
        }
    }
}
