using Dfo.Goals;

namespace Dfo.Strategies.Yields;

/// <summary>
/// Gathers the quantity that one constraint limits, for a plot of its distribution against the limits.
/// </summary>
internal sealed class LimitPlot(Tape tape, (int Value, int Excess)[] members)
{
    private const int Bins = 40;

    private readonly (int Node, double[] Limits)[] shown = Array.ConvertAll(members, member => Read(tape, member));
    private readonly List<(double Value, bool Meets)> parts = [];

    public void Add(double[] values, int member, bool meets)
    {
        if (double.IsFinite(values[shown[member].Node])) parts.Add((values[shown[member].Node], meets));
    }

    /// <summary>Null if the quantity does not vary.</summary>
    public Histogram? Histogram()
    {
        if (parts.Count == 0) return null;
        double low = parts.Min(part => part.Value), high = parts.Max(part => part.Value);
        if (!double.IsNormal(high - low)) return null;
        int bins = Math.Clamp((int)Math.Sqrt(parts.Count), 5, Bins);
        double[] passing = new double[bins], failing = new double[bins];
        foreach (var (value, meets) in parts)
            (meets ? passing : failing)[Math.Min(bins - 1, (int)((value - low) / (high - low) * bins))]++;
        double[] limits = shown.All(member => member.Limits.SequenceEqual(shown[0].Limits)) ? shown[0].Limits : [];
        return new(low, high, Shares(passing), Shares(failing), limits);

        double[] Shares(double[] counts) => Array.ConvertAll(counts, count => count / parts.Count);
    }

    /// <summary>Against constants the quantity itself is shown, and otherwise the left side less the right.</summary>
    private static (int Node, double[] Limits) Read(Tape tape, (int Value, int Excess) member)
    {
        var (value, excess) = member;
        if (excess != value && tape[excess].Terms is { } sides && tape[excess].Operation == Operation.Max)
        {
            return (value, [.. sides.Select(side => side == value ? (value, 0) : Against(side))
                .Where(side => side?.Node == value).Select(side => side!.Value.Limit)]);
        }

        var (node, limit) = Against(value) ?? (value, 0);
        return (node, [limit]);

        (int Node, double Limit)? Against(int difference) =>
            tape[difference] is not { Operation: Operation.Subtract, Left: var left, Right: var right } ? null
            : tape.IsConstant(right) ? (left, tape[right].Constant)
            : tape.IsConstant(left) ? (right, tape[left].Constant)
            : null;
    }
}
