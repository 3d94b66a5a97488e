using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// Curvature on any polyhedral cone {d : Gd ≥ 0}. The least curvature is the lowest eigenvalue on the span of some
/// face, with an eigenvector in the cone, so the faces are visited in turn; below one that is convex, none needs a
/// visit.
/// </summary>
internal sealed class FaceSearch(
    DenseBlock matrix, IReadOnlyList<double[]> rows, double tolerance, double rateTolerance)
{
    private const int FaceLimit = 1 << 16;

    private long work;

    /// <summary>Whether dᵀMd ≥ −tolerance·‖d‖² on the cone, where a row may be broken by the rate tolerance.</summary>
    public static ConeCurvature Test(
        DenseBlock matrix, IReadOnlyList<double[]> rows, double tolerance, double rateTolerance)
    {
        var search = new FaceSearch(matrix, rows, tolerance, rateTolerance);
        return search.Visit(search.Hull(), 0)
            ?? (search.work > FaceLimit ? ConeCurvature.Undecided : ConeCurvature.Proven);
    }

    // A basis of the cone's span. Rows that cannot all be positive at once are all zero throughout the cone, as when
    // an equality is written as two inequalities, or a degenerate vertex hides that its multipliers could be positive.
    private DenseBlock Hull()
    {
        var basis = DenseBlock.Identity(matrix.Rows);
        while (true)
        {
            Halfspace[] strict =
                [.. rows.Select(row => Restrict(row, basis)).OfType<double[]>().Select(row => new Halfspace(row, 1))];
            if (Projection.Of(strict, new double[basis.Columns]).Conflict is not { } conflict) return basis;
            basis = basis.Times(
                NullSpace.Of(basis.Columns, [.. conflict.Skip(1).Select(halfspace => halfspace.Normal)]).Basis);
        }
    }

    private double[]? Restrict(double[] row, DenseBlock basis)
    {
        double[] restricted = basis.TransposeTimes(row);
        return Vectors.Normalize(restricted) > rateTolerance ? restricted : null;
    }

    private ConeCurvature? Visit(DenseBlock basis, int firstRow)
    {
        if (basis.Columns == 0) return null;
        work += 1 + ((long)matrix.Rows * matrix.Rows * basis.Columns / 8000);
        var spectrum = Spectrum.Of(matrix.Congruence(basis));
        if (spectrum.Values[0] >= -tolerance) return null;
        double[] direction = basis.Times(spectrum.LowestVector());
        for (int side = 0; side < 2; side++, Vectors.Scale(direction, -1))
        {
            if (rows.All(row => Vectors.Dot(row, direction) >= -rateTolerance))
                return new ConeCurvature(Verdict.Negative, direction, spectrum.Values[0]);
        }

        for (int k = firstRow; k < rows.Count && work <= FaceLimit; k++)
        {
            if (Restrict(rows[k], basis) is not { } row) continue;
            if (Visit(basis.Times(NullSpace.Of(row.Length, [row]).Basis), k + 1) is { } found) return found;
        }

        return null;
    }
}
