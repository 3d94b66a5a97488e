namespace Dfo.Curvature.Factorizations;

/// <summary>Lanczos's method for the top of a positive semidefinite operator's spectrum.</summary>
internal static class Lanczos
{
    /// <summary>
    /// An estimate from below; NaN if the operator overflows. The operator may overwrite its argument.
    /// </summary>
    public static double LargestEigenvalue(int n, int steps, Func<double[], double[]> multiply)
    {
        List<double> diagonal = [], beside = [0];
        double[] previous = new double[n], current = Vectors.Generic(n);
        for (int k = 0; k < Math.Min(n, steps); k++)
        {
            double[] next = multiply([.. current]);
            Vectors.AddScaled(next, -beside[k], previous);
            diagonal.Add(Vectors.Dot(current, next));
            Vectors.AddScaled(next, -diagonal[k], current);
            beside.Add(Vectors.Normalize(next));
            if (!double.IsFinite(beside[^1])) return double.NaN;
            if (beside[^1] <= Roundoff.Relative(n) * Math.Abs(diagonal[k])) break;
            (previous, current) = (current, next);
        }

        return n == 0 ? 0 : Bisect(diagonal, beside);
    }

    private static double Bisect(List<double> diagonal, List<double> beside)
    {
        double low = diagonal.Max(), high = low + (2 * beside.Take(diagonal.Count).Max());
        for (int halving = 0; halving < 54; halving++)
        {
            double middle = (0.5 * low) + (0.5 * high), pivot = 1;

            // The middle lies above the spectrum exactly if middle·I − T has positive pivots.
            for (int k = 0; k < diagonal.Count && pivot > 0; k++)
                pivot = middle - diagonal[k] - (beside[k] / pivot * beside[k]);
            if (pivot > 0) high = middle;
            else low = middle;
        }

        return low;
    }
}
