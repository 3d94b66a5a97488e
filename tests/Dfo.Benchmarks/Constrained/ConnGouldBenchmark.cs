using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;

namespace Dfo.Benchmarks.Constrained;

/// <summary>
/// The experiment of Conn and Gould's section 4: n = 30, a diagonal H with 6 negative entries, and the first t rows of
/// a full random A. The paper gives no distributions; here |H's entries| lie in [1, 2] or, for the negative ones, in
/// [10, 20], so that negative curvature lasts to large t as it does there, and A's entries lie in [−1/2, 1/2].
/// </summary>
internal sealed class ConnGouldBenchmark : IBenchmark
{
    private const int Size = 30;
    private const int Negative = 6;

    public string Name => "conn-gould";

    public string Summary => "The work that the Lagrangian and range-space methods need for negative curvature";

    public bool Run(string[] arguments)
    {
        var random = new Random(1984);
        var h = new DenseBlock(Size, Size);
        for (int i = 0; i < Size; i++) h[i, i] = (i < Negative ? -10 : 1) * (1 + random.NextDouble());
        var rows = new DenseBlock(
            [.. Enumerable.Range(0, Size * Size).Select(_ => random.NextDouble() - 0.5)], Size, Size);
        Console.WriteLine(
            $"{"t",3}{"negative",10}{"columns of N",14}{"superdiagonals",16}{"t - a+ + 1",12}{"largest |Ap|",14}");
        bool met = true;
        for (int t = 1; t < Size; t++) met &= Report(h, rows.ColumnRange(0, t));
        Console.WriteLine($"Target: a direction whenever one exists, with |Ap| < 1e-13: {(met ? "met" : "missed")}.");
        return met;
    }

    private static bool Report(DenseBlock h, DenseBlock normals)
    {
        int t = normals.Columns, negative = Spectrum.Of(h.Congruence(new NullSpace(normals).Basis)).Values.Count(
            value => value < 0);
        var lagrangian = new LagrangianSystem(h, normals, 1e-12);
        var range = RangeSpaceSystem.Create(h, normals, 1e-12);
        bool agree = lagrangian.NegativeCount == negative && range.NegativeCount == negative;
        if (negative == 0 || !agree)
        {
            Console.WriteLine(
                $"{t,3}{negative,10}  {(agree ? "no direction of negative curvature" : "the methods disagree")}");
            return agree;
        }

        double[][] directions = [lagrangian.NegativeDirection(), range.NegativeDirection()];
        Array.ForEach(directions, direction => Vectors.Normalize(direction));
        double residual = directions.Max(direction => Vectors.Norm(normals.TransposeTimes(direction)));

        // The kth column processed has its diagonal entry k rows from the bottom; the last one is the dependent one.
        int columns = lagrangian.Processed.Count, order = columns - 1;
        int filled = lagrangian.Processed.Take(order)
            .Select((column, k) => column[..(t - 1 - k)].Count(entry => entry != 0)).Sum();
        int places = Enumerable.Range(0, order).Sum(k => t - 1 - k);
        Console.WriteLine(
            $"{t,3}{negative,10}{columns,14}{$"{filled}/{places}",16}{range.HessianVectorsUsed,12}{residual,14:0.0e0}");
        return residual < 1e-13 && directions.All(direction => h.QuadraticForm(direction) < 0);
    }
}
