namespace Dfo.Goals;

/// <summary>One smooth constraint: lower ≤ its value ≤ upper, to within the tolerance.</summary>
/// <param name="Lower">0 for an equality, and otherwise −∞.</param>
/// <param name="Upper">Always 0.</param>
/// <param name="Tolerance">How far it may be missed.</param>
/// <param name="Constraint">
/// The user's constraint that it is part of; −1 if it keeps a slack above a kink's piece.
/// </param>
internal readonly record struct SmoothRow(double Lower, double Upper, double Tolerance, int Constraint);

/// <summary>
/// The goal near one point as a smooth program in the variables and a slack for each kink that the point lies on. Its
/// rows are the goal's own, in order, and then piece − slack for each piece of those kinks.
/// </summary>
internal sealed class SmoothForm
{
    /// <summary>No stencil is narrow enough to miss a kink at this share of the nearby points' distance.</summary>
    private const double Touching = 3e-3;

    private readonly Goal goal;
    private readonly int[] yesNo;
    private readonly List<Kink> kinks;
    private readonly (int Slack, int Piece)[] pieces;

    /// <summary>
    /// A kink counts if its pieces come closer at the point than they move among the nearby ones, which should be as
    /// far away as a stencil reaches.
    /// </summary>
    public SmoothForm(
        Goal goal,
        Tolerances tolerances,
        double[] x,
        double[] outputs,
        IEnumerable<(double[] X, double[] Outputs)> nearby)
    {
        (this.goal, yesNo) = (goal, tolerances.YesNoRows);
        var (compiled, tape) = (goal.Compiled, goal.Compiled.Tape);
        var at = new Derivatives(tape, compiled.IsUsed, 0);
        goal.Evaluate(x, outputs).CopyTo(at.Values, 0);
        at.Forward();
        double[][] others = goal.HasKinks ? [.. nearby.Select(point => goal.Evaluate(point.X, point.Outputs))] : [];
        int most = (4 * x.Length) + 100, touching = 0;
        kinks = Kinks.Near(tape, at, goal.Roots, Distance, most);
        IsCrowded = touching > most;
        pieces = [.. kinks.SelectMany((kink, k) => kink.Rivals.Prepend(kink.Leading).Select(piece => (k, piece)))];
        Slacks = [.. kinks.Select(kink => at.Values[kink.Node])];
        Held = kinks.Select(kink => kink.Node).ToHashSet();
        Nodes = [compiled.Objective, .. compiled.Rows.Select(row => row.Node), .. pieces.Select(pair => pair.Piece)];
        Rows =
        [
            .. compiled.Rows.Select((row, i) => new SmoothRow(
                row.IsEquality && !yesNo.Contains(i) ? 0 : double.NegativeInfinity, 0, tolerances[i], row.Constraint)),
            .. pieces.Select(_ => new SmoothRow(double.NegativeInfinity, 0, 0, -1)),
        ];

        double Distance(int leading, int rival)
        {
            double gap = at.Values[leading] - at.Values[rival];
            double distance = gap == 0 ? 0
                : gap / others.Select(other => Math.Abs(other[leading] - other[rival] - gap)).DefaultIfEmpty().Max();
            if (distance < Touching) touching++;
            return distance;
        }
    }

    /// <summary>Whether more kinks touch the point than were given slacks, so that the form is not smooth.</summary>
    public bool IsCrowded { get; }

    /// <summary>Each slack's value at the point.</summary>
    public double[] Slacks { get; }

    public SmoothRow[] Rows { get; }

    /// <summary>The nodes of the tape that slacks stand for.</summary>
    public IReadOnlySet<int> Held { get; }

    /// <summary>The node that the objective, and then each row, is computed from.</summary>
    public int[] Nodes { get; }

    /// <summary>The objective, signed so that lower is better, and then each row.</summary>
    public double[] Evaluate(double[] x, double[] outputs, double[] slacks)
    {
        var held = kinks.Index().ToDictionary(kink => kink.Item.Node, kink => slacks[kink.Index]);
        double[] values = goal.Evaluate(x, outputs, held);
        return
        [
            goal.Sign * values[goal.Compiled.Objective],

            // A yes-or-no row has no slope, and while it holds it is far from its limit.
            .. goal.Compiled.Rows.Select((row, i) =>
            yesNo.Contains(i) && row.Gap(values[row.Node]) == 0 ? -1 : values[row.Node]),
            .. pieces.Select(pair => values[pair.Piece] - slacks[pair.Slack]),
        ];
    }
}
