using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// The active sides that hold the gradient back, and with what weights, by Lawson and Hanson's nonnegative least
/// squares. A side that the errors cannot tell from a combination of others is never taken in beside them.
/// </summary>
internal sealed class Multipliers
{
    private readonly double[] gradient;
    private readonly List<ActiveSide> held = [];
    private readonly List<ActiveSide> distinct = [];
    private readonly List<ActiveSide> repeats = [];
    private double[] weights = [];

    public Multipliers(double[] gradient, IReadOnlyList<ActiveSide> sides)
    {
        (this.gradient, Sides) = (gradient, sides);
        foreach (var side in sides.OrderBy(side => !side.IsEquality).ThenBy(side => !side.IsWall))
            AddUnlessRepeat(side);
        Space = new SideSpace(gradient.Length, []);
        foreach (var side in distinct.Where(side => side.IsEquality && !Space.Holds(side))) TakeIn(side);
        for (int round = 0; round < 3 * distinct.Count && Strongest() is { } side; round++) TakeIn(side);
    }

    public IReadOnlyList<ActiveSide> Sides { get; }

    /// <summary>Independent sides: the equalities, and the inequalities with a positive weight.</summary>
    public IReadOnlyList<ActiveSide> Held => held;

    public SideSpace Space { get; private set; }

    /// <summary>The part of the gradient that no side holds back.</summary>
    public double[] Residual => Space.Remainder(gradient);

    /// <summary>Whether another side says the same, and has the whole price.</summary>
    public bool IsRepeat(ActiveSide side) => repeats.Contains(side);

    /// <summary>The multiplier of a side's unit normal.</summary>
    public double Weight(ActiveSide side) => held.IndexOf(side) is >= 0 and var k ? weights[k] : 0;

    /// <summary>
    /// The multiplier in the constraint's own units; NaN if other sides could take over some of it. Of plain repeats,
    /// the first has it all.
    /// </summary>
    public double[] Unique()
    {
        HashSet<ActiveSide> shared = [];
        foreach (var side in distinct.Except(held).Where(Space.Holds).Concat(repeats.Where(IsOnlyTangent)))
        {
            if (side.IsEquality) shared.Add(side);
            double error = ErrorBounds.Distrust * Space.ErrorBeside(side);
            foreach (var (other, share) in held.Zip(Space.Shares(side.Normal)))
            {
                if ((side.IsEquality || other.IsEquality ? Math.Abs(share) : share) <= error) continue;
                shared.UnionWith([other, side]);
            }
        }

        return [.. Sides.Select(side => shared.Contains(side) ? double.NaN : Weight(side) / side.Length)];
    }

    private static bool IsParallel(ActiveSide side, ActiveSide other)
    {
        double sign = other.IsEquality && Vectors.Dot(side.Normal, other.Normal) < 0 ? -1 : 1;
        double[] difference = [.. side.Normal];
        Vectors.AddScaled(difference, -sign, other.Normal);

        // Normals also turn as the point settles.
        double turn = FirstOrder.MultiplierWithin * (side.Bend + other.Bend);
        return Vectors.Norm(difference) <= Math.Min(SideSpace.LargestAngle, side.Error + other.Error + turn);
    }

    private void AddUnlessRepeat(ActiveSide side)
    {
        int twin = distinct.FindIndex(other => IsParallel(side, other));
        if (twin < 0)
        {
            distinct.Add(side);
            return;
        }

        // Of two limits on one quantity, the tighter one holds.
        var first = distinct[twin];
        bool isTighter = !first.IsEquality && !first.IsWall && side.Gap < first.Gap - side.Blur - first.Blur;
        repeats.Add(isTighter ? first : side);
        if (isTighter) distinct[twin] = side;
    }

    /// <summary>Whether a side has another's normal but bends differently, as where two circles touch.</summary>
    private bool IsOnlyTangent(ActiveSide side)
    {
        if (distinct.Find(other => IsParallel(side, other)) is not { } twin) return true;
        double sign = Math.Sign(Vectors.Dot(side.Normal, twin.Normal));
        double error = side.PerLength(side.Measured?.BendError) + twin.PerLength(twin.Measured?.BendError)
            + ((side.Error + twin.Error) * (side.Bend + twin.Bend));
        int axes = (side.Measured ?? twin.Measured)?.Bends.Length ?? 0;
        return Enumerable.Range(0, axes).Any(k => Math.Abs(Bend(side, k) - (sign * Bend(twin, k))) > error);

        static double Bend(ActiveSide side, int k) => (side.Measured?.Bends[k] ?? 0) / side.Length;
    }

    private ActiveSide? Strongest()
    {
        double[] residual = Residual;
        double least = 1e-14 * Vectors.Norm(gradient);
        return distinct.Except(held).Select(side => (Side: side, Push: Vectors.Dot(side.Normal, residual)))
            .Where(pair => !pair.Side.IsEquality && pair.Push > least)
            .OrderByDescending(pair => pair.Push).Select(pair => pair.Side).FirstOrDefault(side => !Space.Holds(side));
    }

    /// <summary>Moves the weights toward their least-squares values, letting go of each that reaches zero.</summary>
    private void TakeIn(ActiveSide side)
    {
        held.Add(side);
        List<double> current = [.. weights, 0];
        while (true)
        {
            Space = new SideSpace(gradient.Length, [.. held]);
            weights = Space.Shares(gradient);
            var (leaving, fraction) = (-1, 1.0);
            for (int k = 0; k < held.Count; k++)
            {
                if (held[k].IsEquality || weights[k] >= 0) continue;
                double reached = current[k] / (current[k] - weights[k]);
                if (reached <= fraction) (leaving, fraction) = (k, reached);
            }

            if (leaving < 0) return;
            for (int k = 0; k < held.Count; k++) current[k] += fraction * (weights[k] - current[k]);
            held.RemoveAt(leaving);
            current.RemoveAt(leaving);
        }
    }
}
