using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// The point of a polyhedron nearest a given one, by Goldfarb and Idnani's dual method: it starts at that point and
/// takes in violated constraints one by one, so it needs no feasible start and degenerate vertices do not trouble it.
/// </summary>
internal sealed class Projection
{
    private readonly IReadOnlyList<Halfspace> constraints;
    private readonly UpdatedQr qr;
    private readonly List<Halfspace> active = [];
    private readonly List<double> multipliers = [];
    private readonly HashSet<Halfspace> excused = [];
    private readonly double[] x;
    private double travelled;

    private Projection(IReadOnlyList<Halfspace> constraints, double[] point)
    {
        this.constraints = constraints;
        qr = new UpdatedQr(point.Length);
        x = [.. point];
    }

    /// <summary>
    /// The nearest point, to rounding; null if there is none or, with no conflict, if the method stalled.
    /// </summary>
    public double[]? Point { get; private set; }

    /// <summary>Constraints that cannot all hold: a positive combination of their normals is zero.</summary>
    public IReadOnlyList<Halfspace>? Conflict { get; private set; }

    /// <summary>The constraints that hold the point back.</summary>
    public IReadOnlyList<Halfspace> Active => active;

    public static Projection Of(IReadOnlyList<Halfspace> constraints, double[] point)
    {
        var projection = new Projection(constraints, point);
        projection.Run();
        return projection;
    }

    private void Run()
    {
        for (int left = 100 + (20 * (x.Length + constraints.Count)); left > 0 && Conflict is null; left--)
        {
            if (MostViolated() is { } violated)
            {
                TakeIn(violated);
                continue;
            }

            Tidy();
            Point = x.All(double.IsFinite) ? x : null;
            return;
        }
    }

    private Halfspace? MostViolated()
    {
        var (worst, largest) = ((Halfspace?)null, 0.0);
        foreach (var constraint in constraints.Except(active).Except(excused))
        {
            double violation = constraint.IsEquality ? Math.Abs(constraint.Slack(x)) : -constraint.Slack(x);
            if (violation > largest && violation > Noise(constraint)) (worst, largest) = (constraint, violation);
        }

        return worst;
    }

    // A step spreads its own rounding over all coordinates; the point's rounding stays in each coordinate.
    private double Noise(Halfspace constraint) =>
        (Polyhedron.Tolerance(constraint.Normal, x) / 4) + (Roundoff.Relative(x.Length) * travelled);

    // Moves toward the constraint along the active ones, letting go of each whose multiplier falls to zero on the way.
    private void TakeIn(Halfspace entering)
    {
        double side = entering.Slack(x) < 0 ? 1 : -1, multiplier = 0;
        while (true)
        {
            var free = qr.Q.Slice(0, active.Count);
            double[] shares = qr.Solve(entering.Normal), outside = free.TransposeTimes(entering.Normal);
            double negligible = 8 * Roundoff.Relative(x.Length) * (1 + Vectors.SumOfMagnitudes(shares));
            double reach = Vectors.Norm(outside), violation = Math.Max(0, -side * entering.Slack(x));
            if (reach <= negligible && multiplier == 0 && IsRounding(entering, violation, shares)) return;
            double full = reach > negligible ? violation / reach / reach : double.PositiveInfinity;
            var (partial, leaving) = Enumerable.Range(0, active.Count)
                .Where(k => !active[k].IsEquality && side * shares[k] > negligible)
                .Select(k => (Math.Max(0, multipliers[k]) / (side * shares[k]), k))
                .DefaultIfEmpty((double.PositiveInfinity, -1)).Min();
            double step = Math.Min(full, partial);
            if (!double.IsFinite(step))
            {
                Conflict = [entering, .. active.Where((_, k) => Math.Abs(shares[k]) > negligible)];
                return;
            }

            if (reach > negligible) VectorProduct.Add(x, side * step, free, outside);
            if (reach > negligible) travelled = Math.Max(travelled, step * reach);
            for (int k = 0; k < active.Count; k++) multipliers[k] -= side * step * shares[k];
            multiplier += side * step;
            if (full <= partial) break;
            active.RemoveAt(leaving);
            multipliers.RemoveAt(leaving);
            qr.RemoveColumn(leaving);
            excused.Clear();
        }

        active.Add(entering);
        multipliers.Add(multiplier);
        qr.AppendColumn(entering.Normal);
    }

    // A combination of the active constraints inherits the rounding of each.
    private bool IsRounding(Halfspace dependent, double violation, double[] shares)
    {
        double inherited = Noise(dependent);
        for (int k = 0; k < active.Count; k++) inherited += Math.Abs(shares[k]) * Noise(active[k]);
        return violation <= 16 * inherited && excused.Add(dependent);
    }

    // One refinement puts the point on the active constraints. A coordinate that should be zero would otherwise keep
    // a remnant of the step's rounding, which no tolerance relative to that coordinate forgives.
    private void Tidy()
    {
        Vectors.AddScaled(x, -1, qr.SolveTransposed([.. active.Select(constraint => constraint.Slack(x))]));
        for (int i = 0; i < x.Length; i++)
        {
            if (Math.Abs(x[i]) <= 4 * Roundoff.Relative(x.Length) * travelled) x[i] = 0;
        }

        foreach (var bound in active.Where(constraint => constraint.IsBound))
            x[bound.Source] = bound.Limit * bound.Normal[bound.Source];
    }
}
