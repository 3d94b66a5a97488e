using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Models;

namespace Dfo.Steps;

/// <summary>
/// Keeps a step clear of edges that are known only roughly. A step that is too bold fails, and one that is too timid
/// gains and teaches little, so it takes the caution at which the gain times the chance of a good outcome is greatest.
/// </summary>
internal static class EdgeStep
{
    /// <summary>The half-spaces that give that step; none if the edges are not in the way.</summary>
    /// <param name="edges">The edges around the region's centre.</param>
    /// <param name="region">The trust region.</param>
    /// <param name="solve">The best step in radii within further half-spaces, and its gain; null if none.</param>
    public static List<Halfspace> Limits(
        Edges edges, TrustRegion region, Func<List<Halfspace>, (double[] Step, double Gain)?> solve)
    {
        if (edges.Count == 0 || solve([]) is not { } free) return [];
        (List<Halfspace> Cuts, double Worth) best = ([], Worth(free));
        foreach (double deviations in (double[])[1.2, 0.4, -0.5])
        {
            var (cuts, step) = (new List<Halfspace>(), free.Step);
            for (int round = 0; round < 4 + Math.Min(region.Size, 10); round++)
            {
                if (edges.Cuts(step, deviations).ToList() is not [_, ..] fresh) break;
                if (solve(cuts = [.. cuts, .. fresh]) is not { } next) break;
                if (Worth(next) > best.Worth) best = (cuts, Worth(next));
                step = next.Step;
            }
        }

        return best.Cuts;

        double Worth((double[] Step, double Gain) plan) =>
            Math.Max(plan.Gain, double.Epsilon) * edges.Chance(Vectors.Scaled(plan.Step, region.Radius));
    }
}
