using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Strategies.Fronts;

/// <summary>
/// Looks for pieces of the front that no model points to: it moves one or two variables of a member far, to where least
/// is known.
/// </summary>
internal sealed class Explorer(Position start)
{
    private const int Candidates = 20;

    /// <summary>How far a variable is moved where no bound is nearer, in scales.</summary>
    private const double Reach = 2;

    private readonly Random random = new(start.Problem.Options.Seed + 1);

    /// <summary>A new point in the searched variables; null if none was found.</summary>
    public double[]? Next(IReadOnlyList<Sample> front)
    {
        var (variables, scale) = (start.Problem.Variables, start.Scales.Current);
        int[] free = [.. Enumerable.Range(0, scale.Length)
            .Where(i => variables.Region.Lower[i] < variables.Region.Upper[i])];

        // The variables that vary along the known pieces are the likeliest to lead to others.
        int[] varied = Array.FindAll(
            free, i => front.Max(one => one.Point[i]) - front.Min(one => one.Point[i]) > 0.05 * scale[i]);
        for (int attempt = 0; attempt < 5; attempt++)
        {
            int[] from = varied.Length > 0 && random.Next(2) == 0 ? varied : free;
            int[] moved = random.GetItems(from, random.Next(3) == 0 ? 2 : 1);
            if (Enumerable.Range(0, Candidates).Select(_ => Draw(moved)).OfType<double[]>()
                .MaxBy(Clearance) is { } best)
                return best;
        }

        return null;

        double[]? Draw(int[] moved)
        {
            double[] y = [.. front[random.Next(front.Count)].Point];
            foreach (int i in moved)
            {
                double low = Math.Max(variables.Region.Lower[i], y[i] - (Reach * scale[i]));
                double high = Math.Min(variables.Region.Upper[i], y[i] + (Reach * scale[i]));
                y[i] = low + ((high - low) * Math.Clamp((1.1 * random.NextDouble()) - 0.05, 0, 1));
            }

            double[]? x = variables.Lattice.Near(variables.UserRegion, variables.ToUser(y), mostBranches: 200);
            return x is not null && variables.ToSearch(x) is var point && !start.Evaluator.Knows(point) ? point : null;
        }

        double Clearance(double[] y) =>
            start.Evaluator.Samples.Min(known => Vectors.Norm(start.Frame.Step(y, known.Point)));
    }
}
