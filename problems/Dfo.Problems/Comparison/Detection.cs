using Dfo.Curvature;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Comparison;

/// <summary>What each variant pays until it first sees curvature below −ε.</summary>
internal sealed record Detection(IReadOnlyList<Variant> Variants)
{
    public double Epsilon { get; init; }

    public IReadOnlyList<Mixing> Mixings { get; init; } = [Mixing.None];

    /// <summary>Whether to try every order too, where there are few enough variables.</summary>
    public bool TriesPermutations { get; init; }

    public IEnumerable<CostRow> OnMatrix(string subject, Matrix<double> given) => Mixings.Select(mixing =>
    {
        var matrix = mixing.Apply(given, subject);
        var results = Variants.Select(variant => MatrixCheck.Run(matrix, variant.Options with { Epsilon = Epsilon }));
        var costs = results.Select(result => new Cost(result.Verdict == Verdict.Negative, result.Iterations, null));
        return new CostRow(subject, matrix.RowCount, [.. costs])
        {
            Mixing = mixing,
            Permutations = CanPermute(matrix.RowCount) ? PermutationCounts.Of(matrix, Epsilon) : null,
        };
    });

    /// <summary>The rows at step h, for as long as the point's values last.</summary>
    public async IAsyncEnumerable<CostRow> OnBlackboxAsync(string subject, BlackboxPoint point, double h)
    {
        var given = point.Frame(h);
        foreach (var mixing in Mixings)
        {
            var frame = mixing.Apply(given, subject);
            List<Cost> costs = [];
            foreach (var variant in Variants)
            {
                var (sampler, account) = point.OpenAccount();
                var options = variant.Options with { Epsilon = Epsilon };
                var (direction, iterations) = await NegativeCurvature.FindAsync(sampler, frame, options, () => 0);
                if (sampler.IsOutOfBudget) yield break;
                costs.Add(new Cost(direction is not null, iterations, account.Paid));
            }

            var orders = await PermuteAsync(point, frame);
            yield return new CostRow(subject, frame.Walls.Size, costs)
            {
                Mixing = mixing,
                H = h,
                Permutations = orders,
            };
        }
    }

    private bool CanPermute(int n) => TriesPermutations && n is > 0 and <= PermutationCounts.MostVariables;

    /// <summary>On a cone the first negative block need not be a detection, so its orders are not counted.</summary>
    private async Task<PermutationCounts?> PermuteAsync(BlackboxPoint point, StencilFrame frame) =>
        CanPermute(frame.Count) && !frame.Axes.Any(axis => axis.IsRay) && await point.HessianAsync(frame) is { } hessian
            ? PermutationCounts.Of(hessian, Epsilon)
            : null;
}
