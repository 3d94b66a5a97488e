using Dfo.Curvature;
using Dfo.Curvature.Nesa;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Comparison;

/// <summary>The spread of the iterations over every order of the variables, in both builds.</summary>
internal sealed record PermutationCounts(int Best, int Median, int Worst)
{
    public const int MostVariables = 8;

    public static PermutationCounts Of(Matrix<double> matrix, double epsilon)
    {
        var entries = new MatrixEntries(matrix);
        int[] order = [.. Enumerable.Range(0, matrix.RowCount)];
        List<int> counts = [];
        Visit(0);
        counts.Sort();
        return new(counts[0], counts[counts.Count / 2], counts[^1]);

        void Visit(int place)
        {
            if (place == order.Length) counts.AddRange([Count(Build.One), Count(Build.Two)]);
            for (int k = place; k < order.Length; k++)
            {
                (order[place], order[k]) = (order[k], order[place]);
                Visit(place + 1);
                (order[place], order[k]) = (order[k], order[place]);
            }
        }

        int Count(Build build)
        {
            var seeker = new Seeker(entries, new NesaOptions { Build = build, Permutation = order });
            seeker.NextAsync(epsilon).AsTask().GetAwaiter().GetResult();
            return seeker.Iterations;
        }
    }
}
