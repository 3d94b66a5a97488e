using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// Curvature on the cone in which some coordinates are free and the others are nonnegative. The question is NP-hard:
/// it is always decided for up to 18 nonnegative coordinates, and beyond that when the matrix's structure allows.
/// </summary>
internal static class Copositivity
{
    /// <summary>
    /// Whether dᵀMd ≥ −tolerance·‖d‖² on the cone, to rounding. A negative tolerance asks for strict copositivity.
    /// </summary>
    public static ConeCurvature Test(DenseBlock matrix, IReadOnlyList<bool> free, double tolerance = 0)
    {
        int n = matrix.Rows;
        double norm = matrix.SymmetricNormBound();
        if (!double.IsFinite(norm)) return ConeCurvature.Undecided;
        if (n == 0 || tolerance >= norm) return ConeCurvature.Proven;
        if (norm == 0) return new ConeCurvature(Verdict.Negative, Vectors.Unit(n, 0), 0);

        // The shift by rounding makes singular blocks, on which the search would have to guess a sign, definite.
        var shifted = matrix.Copy();
        shifted.AddToDiagonal(tolerance + Allowance(matrix));
        shifted.Scale(1 / norm);
        var search = new SupportSearch(shifted, free);
        if (search.FindViolation() is { } violation) return Steepen(matrix, free, violation);
        if (search.Complete) return ConeCurvature.Proven;
        double threshold = -tolerance - Allowance(matrix);
        return Guesses(matrix, free).FirstOrDefault(guess => guess.Curvature < threshold) ?? ConeCurvature.Undecided;
    }

    /// <summary>
    /// The least curvature on the cone, of either sign, with its unit direction. If it is not exact, the search gave up
    /// and the curvature is only the least that was found.
    /// </summary>
    public static (double Curvature, double[] Direction, bool Exact) Minimum(
        DenseBlock matrix, IReadOnlyList<bool> free)
    {
        int start = Enumerable.Range(0, matrix.Rows).MinBy(i => matrix[i, i]);
        var best = new ConeCurvature(Verdict.Negative, Vectors.Unit(matrix.Rows, start), matrix[start, start]);
        while (true)
        {
            // Each round ends on the lowest eigenvector of another face, so there are finitely many.
            var lower = Test(matrix, free, -best.Curvature);
            if (!(lower.Curvature < best.Curvature))
                return (best.Curvature, best.Direction!, lower.Verdict != Verdict.Inconclusive);
            best = lower;
        }
    }

    /// <summary>How much curvature <see cref="Test"/> puts down to rounding, on top of the tolerance.</summary>
    public static double Allowance(DenseBlock matrix) =>
        4 * Roundoff.Relative(matrix.Rows) * matrix.SymmetricNormBound();

    // Where the search gave up, the parts of the lowest eigenvector that lie in the cone are the likeliest violations.
    private static IEnumerable<ConeCurvature> Guesses(DenseBlock matrix, IReadOnlyList<bool> free)
    {
        const int LargestSteepened = 150; // each coordinate that is dropped costs an eigendecomposition
        double[] lowest = Spectrum.Of(matrix).LowestVector();
        foreach (int side in (int[])[1, -1])
        {
            double[] guess = [.. lowest.Select((entry, i) => free[i] ? side * entry : Math.Max(0, side * entry))];
            if (Vectors.Normalize(guess) == 0) continue;
            yield return guess.Length <= LargestSteepened
                ? Steepen(matrix, free, guess)
                : new ConeCurvature(Verdict.Negative, guess, matrix.QuadraticForm(guess));
        }
    }

    // A violation may be barely negative. Curvature falls all along the way from it to the lowest eigenvector on its
    // support, so go that way, and drop each coordinate that reaches zero.
    private static ConeCurvature Steepen(DenseBlock matrix, IReadOnlyList<bool> free, double[] direction)
    {
        for (bool blocked = true; blocked;)
        {
            Vectors.Normalize(direction);
            int[] support = [.. Enumerable.Range(0, direction.Length).Where(i => free[i] || direction[i] > 0)];
            double[] target = Permutations.Scatter(
                Spectrum.Of(matrix.Principal(support)).LowestVector(), support, direction.Length);
            if (Vectors.Dot(target, direction) < 0) Vectors.Scale(target, -1);
            var (share, blocking) = support.Where(i => !free[i] && target[i] < 0)
                .Select(i => (direction[i] / (direction[i] - target[i]), i)).DefaultIfEmpty((1, -1)).Min();
            blocked = blocking >= 0;
            foreach (int i in support)
            {
                direction[i] += share * (target[i] - direction[i]);
                if (i == blocking || (!free[i] && direction[i] < 0)) direction[i] = 0;
            }
        }

        Vectors.Normalize(direction);
        return new ConeCurvature(Verdict.Negative, direction, matrix.QuadraticForm(direction));
    }
}
