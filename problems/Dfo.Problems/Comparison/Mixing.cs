using Dfo.Curvature.FiniteDifferences.Cones;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Dfo.Problems.Comparison;

/// <summary>The orthogonal changes of variables that take away what the given order knows.</summary>
internal enum MixingKind
{
    Given,
    Shuffled,
    Rotated,

    /// <summary>
    /// The one Householder reflection that Hare and Royer's code uses as its random orthogonal matrix.
    /// </summary>
    Reflected,
}

/// <summary>
/// One seeded draw of a change of variables. It is the same for a matrix and for a blackbox of that name.
/// </summary>
internal sealed record Mixing(MixingKind Kind, int Draw = 0, int Seed = 0)
{
    public static Mixing None { get; } = new(MixingKind.Given);

    public static IEnumerable<Mixing> Draws(MixingKind kind, int count, int seed) =>
        Enumerable.Range(1, count).Select(draw => new Mixing(kind, draw, seed));

    public Matrix<double> Apply(Matrix<double> matrix, string subject)
    {
        if (Kind == MixingKind.Given) return matrix;
        int n = matrix.RowCount;
        if (Kind == MixingKind.Shuffled)
        {
            int[] order = Shuffle(n, subject);
            return Matrix<double>.Build.Dense(n, n, (i, j) => matrix[order[i], order[j]]);
        }

        var basis = Basis(n, subject);
        var product = basis.TransposeThisAndMultiply(matrix * basis);
        return (product + product.Transpose()) / 2;
    }

    /// <summary>Only a frame with no walls can be turned.</summary>
    public StencilFrame Apply(StencilFrame frame, string subject) => Kind switch
    {
        MixingKind.Given => frame,
        MixingKind.Shuffled => frame.Select(Shuffle(frame.Count, subject)),
        _ => new StencilFrame(frame.Walls, [.. Basis(frame.Count, subject).ToColumnArrays().Select(
            column => new Axis(frame.Combine(column), frame.Axes[0].Step, IsOneSided: false, IsRay: false))]),
    };

    public override string ToString() =>
        Kind == MixingKind.Given ? "given" : $"{Kind.ToString().ToLowerInvariant()}-{Draw}";

    private int[] Shuffle(int n, string subject)
    {
        int[] order = [.. Enumerable.Range(0, n)];
        Source(subject).Shuffle(order);
        return order;
    }

    private Matrix<double> Basis(int n, string subject) =>
        Kind == MixingKind.Rotated
            ? Formula.Rotation(n, Source(subject))
            : Formula.Gaussian(n, 1, Source(subject)).QR(QRMethod.Full).Q;

    // The name enters the seed, so that subjects of one size are not all mixed alike.
    private Random Source(string subject) =>
        new($"{Seed} {Draw} {subject}".Aggregate(17, (hash, letter) => (hash * 1_000_003) ^ letter) & int.MaxValue);
}
