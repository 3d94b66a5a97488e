using Dfo.Curvature.Factorizations;

namespace Dfo.Checks.Fitting;

/// <summary>
/// The residuals' Jacobian as a singular value decomposition in which each column was divided by its error. A singular
/// value then says how far a direction's effect stands out of the errors, whatever the units.
/// </summary>
internal sealed class Jacobian
{
    /// <summary>A direction whose effect is below this many times its error has none that is known.</summary>
    public const double Resolved = 5;

    /// <summary>A direction that stands out less than this is measured again, along itself.</summary>
    public const double Clear = 300;

    private readonly Column[] columns;

    /// <summary>
    /// The columns turned so that their changes are orthogonal, each with an error of 1; strongest first.
    /// </summary>
    private Jacobian(Column[] given)
    {
        int size = given.Length, rows = given[0].Change.Length;
        double[] errors = Array.ConvertAll(given, column => column.Error > 0 ? column.Error : 1);
        double[][] changes = [.. given.Select((column, k) => Vectors.Scaled(column.Change, 1 / errors[k]))];
        double[][] steps = [.. given.Select((column, k) => Vectors.Scaled(column.Step, 1 / errors[k]))];

        // The triangle of a QR factorization has the same right singular vectors, and is small for any number of rows.
        double[] padding = new double[Math.Max(0, size - rows)];
        var qr = PivotedQr.FactorInOrder(
            DenseBlock.FromColumns(rows + padding.Length, [.. changes.Select(top => top.Concat(padding).ToArray())]));
        var triangle = qr.R.ToMatrix().UpperTriangle();
        var turn = DenseBlock.From(triangle.Svd().VT.Transpose());
        var allChanges = DenseBlock.FromColumns(rows, changes);
        var allSteps = DenseBlock.FromColumns(steps[0].Length, steps);
        columns = [.. Enumerable.Range(0, size)
            .Select(k => new Column(allSteps.Times(turn.Column(k)), allChanges.Times(turn.Column(k)), 1, 0))];
        Rank = columns.Count(column => Strength(column) > Resolved);
    }

    /// <summary>How many independent directions have an effect.</summary>
    public int Rank { get; }

    public bool HasFullRank => Rank == columns.Length;

    /// <summary>The error of the weakest of those directions, beside its effect.</summary>
    public double Doubt => Rank == 0 ? 0 : 1 / Strength(columns[Rank - 1]);

    /// <summary>Steps whose changes are orthonormal, so that (JᵀJ)⁻¹ is the sum of their outer products.</summary>
    public IEnumerable<Column> Units => columns.Take(Rank).Select(column =>
    {
        double factor = 1 / Strength(column);
        return new Column(Vectors.Scaled(column.Step, factor), Vectors.Scaled(column.Change, factor), factor, 0);
    });

    /// <summary>The steps that have no effect.</summary>
    public IEnumerable<double[]> Idle => columns.Skip(Rank).Select(column => column.Step);

    /// <summary>From the columns along the free directions, with the weak combinations measured again.</summary>
    public static async ValueTask<Jacobian> RefineAsync(ResidualSource source, Column[] columns)
    {
        var first = new Jacobian(columns);
        Column[] strong = Array.FindAll(first.columns, column => Strength(column) >= Clear);
        var refined = new List<Column>(strong);
        foreach (var weak in first.columns.Skip(strong.Length))
            refined.Add(await new WeakDirection(source, weak, refined).MeasureAsync() ?? weak);
        if (strong.Length == columns.Length) return first;

        return new Jacobian([.. refined]);
    }

    /// <summary>
    /// Whether a direction without effect moves a variable by more than its own errors could. The variable's error
    /// would then come mostly from that direction, even if its effect were as large as can hide in the errors.
    /// </summary>
    public bool IsUndetermined(int variable) =>
        Vectors.Norm([.. columns.Skip(Rank).Select(column => column.Step[variable])])
        > Resolved * Vectors.Norm([.. Units.Select(unit => unit.Step[variable])]);

    private static double Strength(Column column) => Vectors.Norm(column.Change);
}
