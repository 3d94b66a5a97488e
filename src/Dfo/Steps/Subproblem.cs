using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Geometry;
using Dfo.Goals;

namespace Dfo.Steps;

/// <summary>
/// One quadratic program of the step. Its unknowns are a move d from u and, for each kink within reach, how far the Max
/// rises above the piece that leads at u. That is the epigraph form, so the move lands on a ridge and follows it.
/// </summary>
internal sealed class Subproblem
{
    /// <summary>A limit this close, in radii, starts out active, which spares the method finding that out.</summary>
    private const double Touching = 1e-9;

    private readonly Derivatives at;
    private readonly int size;
    private readonly List<Kink> kinks;
    private readonly double[]?[] rates;
    private readonly double[] units;
    private readonly List<Halfspace> constraints = [];
    private readonly List<(int Row, int Constraint)> rowConstraints = [];
    private readonly List<(int Kink, int Piece, int Constraint)> pieceConstraints = [];
    private readonly (double[] From, double[] Gradient, double[][] Hessian, Limits Limits) given;
    private double[]? found;

    /// <param name="goal">The goal, whose model has been linearized at u.</param>
    /// <param name="at">That linearization.</param>
    /// <param name="u">The step so far, which keeps the limits.</param>
    /// <param name="aim">The nodes whose weighted sum has the slope of what is to be lowered.</param>
    /// <param name="hessian">The Lagrangian's.</param>
    /// <param name="limits">What the move must keep.</param>
    public Subproblem(
        Goal goal, Derivatives at, double[] u, (int Node, double Weight)[] aim, double[][] hessian, Limits limits)
    {
        (this.at, size) = (at, u.Length);
        var tape = goal.Compiled.Tape;
        double reach = Limits.Reach * limits.Radius;
        var roots = limits.Rows is null ? aim.Select(term => (term.Node, Math.Sign(term.Weight))) : goal.Roots;
        kinks = goal.HasKinks
            ? Kinks.Near(tape, at, roots, (a, b) => Gap(a, b) / (reach * Steepness(a, b)), (3 * size) + 20)
            : [];
        rates = kinks.Count > 0 ? Kinks.Sensitivities(tape, at, kinks) : [];
        units = [.. kinks.Select(kink => kink.Rivals.Max(rival => Steepness(kink.Leading, rival)))];

        foreach (var limit in limits.Linear)
            Add([.. Vectors.Scaled(limit.Normal, -1), .. new double[kinks.Count]], limit.Slack(u), limit.IsEquality);
        List<double[]> basis = [];
        for (int i = 0; i < limits.Rows?.Length; i++)
        {
            var row = goal.Rows[i];
            double[] slope = Slope(row.Node);
            double room = limits.Rows[i] - at.Values[row.Node], steepness = Vectors.Norm(slope);
            if (double.IsNormal(steepness) && (row.IsEquality ? Limits.IsNew(basis, slope) : room < reach * steepness))
                rowConstraints.Add((i, Add(slope, room, row.IsEquality)));
        }

        foreach (var (k, kink) in kinks.Index())
        {
            foreach (int piece in kink.Rivals.Prepend(kink.Leading))
            {
                double[] slope = Slope(piece);
                Vectors.AddScaled(slope, -1, Slope(kink.Node));
                pieceConstraints.Add((k, piece, Add(slope, Gap(kink.Leading, piece), isEquality: false)));
            }
        }

        double[] gradient = new double[size + kinks.Count];
        foreach (var (node, weight) in aim) Vectors.AddScaled(gradient, weight, Slope(node));
        given = (u, gradient, hessian, limits);
    }

    /// <summary>The move, and the gain that the quadratic expects of it. The shift is the ball's multiplier.</summary>
    public (double[] Move, double Gain) Solve(TrustRegionStep solver, ref double shift)
    {
        var (u, gradient, hessian, limits) = given;
        if (kinks.Count + rowConstraints.Count == 0) return SolveWithinHalfspaces(solver);
        var padded = new DenseBlock(gradient.Length, gradient.Length);
        for (int k = 0; k < size; k++) hessian[k].CopyTo(padded.Column(k));
        padded.Symmetrize();
        var program = new BallProgram(padded, gradient, constraints, u, limits.Radius) { Shift = shift };
        double[] solution = program.Solve();
        (shift, found) = (program.Shift, program.Multipliers);
        return (solution[..size], -program.Value(solution));
    }

    /// <summary>
    /// Where no multiplier is wanted, a solver that needs only Cholesky factors is many times faster.
    /// </summary>
    private (double[] Move, double Gain) SolveWithinHalfspaces(TrustRegionStep solver)
    {
        var (u, gradient, hessian, limits) = given;
        double unit = Vectors.Norm([Vectors.Norm(gradient), .. hessian.Select(row => Vectors.Norm(row))]);
        found = [];
        if (!double.IsNormal(unit)) return (new double[size], 0);
        double[][] scaled = Array.ConvertAll(hessian, row => Vectors.Scaled(row, 1 / unit));
        double[] atCentre = Frame.Difference(Vectors.Scaled(gradient, 1 / unit), Frame.Product(scaled, u));
        double[] move = Frame.Difference(solver.Solve(scaled, atCentre, limits.Radius, limits.Linear, u), u);
        return (move, -Rows.Dot(move, gradient) - (0.5 * Rows.Dot(move, Frame.Product(hessian, move))));
    }

    /// <summary>Writes each row's multiplier, if the program found them.</summary>
    public void ReadMultipliers(double[] multipliers)
    {
        if (found is null) return;
        Array.Clear(multipliers);
        foreach (var (row, constraint) in rowConstraints) multipliers[row] = Multiplier(constraint);
    }

    /// <summary>
    /// Notes the share of each piece in its kink, and returns the pairs of pieces that the move ends level.
    /// </summary>
    public List<(int First, int Second)> ReadRidges(Dictionary<int, (int Piece, double Share)[]> shares)
    {
        List<(int, int)> ties = [];
        if (found is null) return ties;
        shares.Clear();
        foreach (var kink in pieceConstraints.Where(piece => Multiplier(piece.Constraint) > 0).GroupBy(
            piece => piece.Kink))
        {
            double total = kink.Sum(piece => Multiplier(piece.Constraint));
            shares[kinks[kink.Key].Node] =
                [.. kink.Select(piece => (piece.Piece, Multiplier(piece.Constraint) / total))];
            ties.AddRange(kink.Skip(1).Select(piece => (kink.First().Piece, piece.Piece)));
        }

        return ties;
    }

    private double Multiplier(int constraint) => -found![constraint] / constraints[constraint].Length;

    private double Gap(int leading, int rival) => at.Values[leading] - at.Values[rival];

    private double Steepness(int first, int second) =>
        Vectors.Distance(at.Gradient(first), at.Gradient(second));

    /// <summary>A node's gradient by all the unknowns.</summary>
    private double[] Slope(int node)
    {
        double[] slope = new double[size + kinks.Count];
        at.Gradient(node).CopyTo(slope);
        if (kinks.Count == 0 || rates[node] is not { } rate) return slope;
        for (int k = 0; k < rate.Length; k++) slope[size + k] = rate[k] * units[k];
        return slope;
    }

    /// <summary>Adds slope·move ≤ room, or = 0, and returns its place.</summary>
    private int Add(double[] slope, double room, bool isEquality)
    {
        double limit = room > Touching * Vectors.Norm(slope) ? room : 0;
        constraints.Add(isEquality ? Halfspace.Equality(slope, 0) : new Halfspace(slope, limit, -1));
        return constraints.Count - 1;
    }
}
