using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// A vector's first entry less multiples of the changes in others: the Lagrangian, as the one number that a stencil
/// reads.
/// </summary>
internal sealed class Combination(IVectorSource source, params (int Entry, double Multiplier, double Centre)[] terms)
    : IValueSource
{
    /// <summary>The vectors behind the latest values, so that one table or stencil serves every entry.</summary>
    public double[]?[] Latest { get; private set; } = [];

    public int Paid => source.Paid;

    public int BatchSize => source.BatchSize;

    public bool Exhausted => source.Exhausted;

    public double Rounding =>
        source.Rounding(0) + terms.Sum(term => Math.Abs(term.Multiplier) * source.Rounding(term.Entry));

    public void Forget() => source.Forget();

    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points)
    {
        Latest = await source.VectorsAsync(points).ConfigureAwait(false);
        return Array.ConvertAll(Latest, vector => vector is null || !Array.TrueForAll(vector, double.IsFinite)
            ? double.NaN
            : vector[0] - terms.Sum(term => term.Multiplier * (vector[term.Entry] - term.Centre)));
    }
}
