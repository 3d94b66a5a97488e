using Dfo.Curvature.Factorizations;

namespace Dfo.Strategies.Yields;

/// <summary>
/// The polynomial terms of a response surface, in groups that share a prior variance. An output mostly bends along its
/// own slope and in the variables that move it most, so the terms follow a first, linear fit.
/// </summary>
internal sealed class Terms
{
    private const int MostCrossed = 24, MostCubed = 6;

    private readonly double[] direction, weights;
    private readonly int[] crossed, cubed;

    public Terms(double[] slope)
    {
        int n = slope.Length;
        double steepest = slope.Max(Math.Abs) + double.Epsilon, length = Vectors.Norm(slope) + double.Epsilon;
        direction = Array.ConvertAll(slope, entry => entry / length);
        weights = Array.ConvertAll(slope, entry => Math.Sqrt(0.05 + (Math.Abs(entry) / steepest)));
        crossed = [.. Enumerable.Range(0, n).OrderByDescending(i => weights[i]).Take(MostCrossed)];
        cubed = [.. crossed.Take(MostCubed)];
        int p = crossed.Length, q = cubed.Length, end = 0;
        int[] sizes = [n + 1, 3, n, n, n, p * (p - 1) / 2, q * (q + 1) * (q + 2) / 6];
        Groups = [.. sizes.Where(size => size > 0).Select(size => end..(end += size))];
        Count = end;
    }

    /// <summary>The first is the plane.</summary>
    public Range[] Groups { get; }

    public int Count { get; }

    public void Evaluate(double[] u, Span<double> terms)
    {
        int n = u.Length, next = n + 1;
        Span<double> v = stackalloc double[n];
        for (int i = 0; i < n; i++) v[i] = weights[i] * u[i];
        double along = Rows.Dot(direction, u);
        terms[0] = 1;
        u.CopyTo(terms[1..]);
        terms[next++] = along * along;
        terms[next++] = 0.2 * along * along * along;
        terms[next++] = 0.03 * along * along * along * along;
        for (int i = 0; i < n; i++) terms[next++] = along * v[i];
        for (int i = 0; i < n; i++) terms[next++] = v[i] * v[i];
        for (int i = 0; i < n; i++) terms[next++] = v[i] * v[i] * v[i];
        for (int i = 0; i < crossed.Length; i++)
        {
            double first = v[crossed[i]];
            for (int j = 0; j < i; j++) terms[next++] = first * v[crossed[j]];
        }

        for (int i = 0; i < cubed.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double pair = v[cubed[i]] * v[cubed[j]];
                for (int k = 0; k <= j; k++) terms[next++] = pair * v[cubed[k]];
            }
        }
    }
}
