using Dfo.Goals;

namespace Dfo.Strategies.Yields;

/// <summary>
/// Chooses how far inside each limit a design must stay. Every limit gets the same risk, and the models' parts show
/// which risk gives the wanted yield, however the limits are correlated.
/// </summary>
internal static class BackOff
{
    /// <summary>So many failing parts fix their share to a few percent.</summary>
    private const int Failing = 600;

    private const int MostNumbers = 20_000_000;

    /// <summary>A margin for each of the goal's linear rows, and then for each of its other rows.</summary>
    /// <param name="goal">The goal without margins.</param>
    /// <param name="model">The models around the present design.</param>
    /// <param name="nominal">The tape's values at that design.</param>
    /// <param name="before">The margins under which it was found.</param>
    /// <param name="risk">The share of parts that may fail.</param>
    /// <param name="seed">Chooses the parts.</param>
    public static double[] Margins(
        CompiledGoal goal, PartModel model, double[] nominal, double[] before, double risk, int seed)
    {
        int[] nodes = [.. goal.LinearRows.Concat(goal.Rows).Select(row => row.Node)];
        var rises = Array.ConvertAll(nodes, _ => new List<float>());
        foreach (var part in model.Draw(
            (int)Math.Min(Math.Clamp(Failing / risk, 2e4, 1e6), MostNumbers / nodes.Length), seed))
        {
            for (int r = 0; r < nodes.Length; r++)
                rises[r].Add(part.Values![nodes[r]] - nominal[nodes[r]] is var rise && double.IsFinite(rise)
                    ? (float)rise
                    : 0);
        }

        float[][] sorted = Array.ConvertAll(rises, list => list.Order().ToArray());
        int count = sorted[0].Length;

        // A limit that holds the design will hold it at its new margin. The others keep their distance if that is more.
        double[] kept = [.. nodes.Select((node, r) =>
            -nominal[node] <= before.ElementAtOrDefault(r)
                + (0.05 * (sorted[r][count * 9 / 10] - sorted[r][count / 10]))
                ? 0
                : -nominal[node])];
        int low = 0, high = count - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = Failures(At(middle)) > risk * count ? (middle + 1, high) : (low, middle);
        }

        return At(low);

        // The nominal design must itself be feasible, so no margin is negative.
        double[] At(int rank) => Array.ConvertAll(sorted, rise => Math.Max(0.0, rise[rank]));

        int Failures(double[] margins)
        {
            bool[] fails = new bool[count];
            for (int r = 0; r < nodes.Length; r++)
            {
                double room = Math.Max(margins[r], kept[r]);
                for (int j = 0; j < count && sorted[r][^1] > room; j++) fails[j] |= rises[r][j] > room;
            }

            return fails.AsSpan().Count(true);
        }
    }
}
