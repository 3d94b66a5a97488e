using Dfo.Curvature.Factorizations;

namespace Dfo.Goals;

/// <summary>A Max that is close to changing its greatest piece, and the pieces that might take over.</summary>
internal sealed record Kink(int Node, int Leading, int[] Rivals);

/// <summary>
/// Finds the kinks that can be put in epigraph form: a variable of its own stands for the Max, and is kept above each
/// piece. That is exact only where everything gains as the Max falls. Any other Max just follows its greatest piece.
/// </summary>
internal static class Kinks
{
    private const byte Low = 1, High = 2;

    /// <param name="tape">The formulas.</param>
    /// <param name="at">Their derivatives at the point.</param>
    /// <param name="roots">Each node that matters, with 1 if it should be low, −1 if high, and 0 if either.</param>
    /// <param name="distance">How far away the change to a rival is, given the leading piece and the rival.</param>
    /// <param name="most">The most rivals to return, nearest first. Those at a distance above 1 are left out.</param>
    public static List<Kink> Near(
        Tape tape, Derivatives at, IEnumerable<(int Node, int Sign)> roots, Func<int, int, double> distance, int most)
    {
        byte[] wanted = new byte[tape.Count];
        foreach (var (node, sign) in roots) wanted[node] |= sign > 0 ? Low : sign < 0 ? High : (byte)(Low | High);
        List<(int Node, int Leading, int Rival, double Distance)> rivals = [];
        for (int i = tape.Count - 1; i >= tape.Inputs; i--)
        {
            var node = tape[i];
            if (wanted[i] == 0 || node.Operation == Operation.Constant) continue;
            if (node.Terms is not { } terms)
            {
                Pass(wanted[i], node.Left, at.PartialsOf(i).A);
                if (node.Right >= 0) Pass(wanted[i], node.Right, at.PartialsOf(i).B);
                continue;
            }

            foreach (int term in terms) wanted[term] |= wanted[i];
            if (node.Operation != Operation.Max || wanted[i] != Low) continue;
            int leading = at.Leading(i);
            foreach (int rival in terms)
            {
                if (rival != leading && distance(leading, rival) is <= 1 and var away)
                    rivals.Add((i, leading, rival, away));
            }
        }

        return [.. rivals.OrderBy(rival => rival.Distance).Take(most).GroupBy(rival => rival.Node).OrderBy(
            group => group.Key)
            .Select(group => new Kink(group.Key, group.First().Leading, [.. group.Select(rival => rival.Rival)]))];

        void Pass(byte wish, int operand, double slope) =>
            wanted[operand] |= slope > 0 ? wish : slope < 0 ? (byte)(((wish & Low) << 1) | (wish >> 1)) : (byte)0;
    }

    /// <summary>
    /// How each node changes as each kink rises above its leading piece; null for a node that none of them moves.
    /// </summary>
    public static double[]?[] Sensitivities(Tape tape, Derivatives at, List<Kink> kinks)
    {
        var rates = new double[]?[tape.Count];
        for (int i = kinks.Count > 0 ? kinks[0].Node : tape.Count, next = 0; i < tape.Count; i++)
        {
            var node = tape[i];
            if (node.Operation == Operation.Max) Add(i, 1, at.Leading(i));
            else if (node.Terms is { } terms) foreach (int term in terms) Add(i, 1, term);
            else if (node.Left >= 0) Add(i, at.PartialsOf(i).A, node.Left);
            if (node.Right >= 0) Add(i, at.PartialsOf(i).B, node.Right);
            if (next < kinks.Count && kinks[next].Node == i) (rates[i] ??= new double[kinks.Count])[next++] += 1;
        }

        return rates;

        void Add(int node, double factor, int operand)
        {
            if (rates[operand] is { } rate) Vectors.AddScaled(rates[node] ??= new double[kinks.Count], factor, rate);
        }
    }
}
