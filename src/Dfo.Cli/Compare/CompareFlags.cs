using System.CommandLine;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Problems.Comparison;
using Dfo.Text;

namespace Dfo.Cli.Compare;

/// <summary>The flags that say which variants are compared, and on what cost.</summary>
internal sealed class CompareFlags
{
    private readonly Option<string> variants = Flag.Text(
        "--variants", "A,B,...", "Which to run: build1-ordered, build2-s2lde, adaptive and so on. Default: all nine.");
    private readonly Option<double?> epsilon = new NesaFlags().Epsilon;
    private readonly Option<string> steps =
        Flag.Text("--h", "VECTOR", "One or more finite-difference steps. Default: 0.001.");
    private readonly Option<int?> shuffles =
        Flag.Integer("--shuffle", "Also compare on this many random orders of the variables.", least: 0);
    private readonly Option<int?> rotations =
        Flag.Integer("--rotate", "Also compare on this many random rotations of the variables.", least: 0);
    private readonly Option<bool> permutations = Flag.Switch(
        "--permutations",
        $"Also count the iterations of every order, for up to {PermutationCounts.MostVariables} variables.");

    private readonly Option<bool> optimize =
        Flag.Switch("--optimize", "Compare whole optimizations, not first detections.");
    private readonly Option<string> tolerances = Flag.Text(
        "--tolerance", "VECTOR",
        "With --optimize, the shares of the whole decrease that may be left. Default: 1e-3,1e-5.");
    private readonly Option<SearchStep?> search = Flag.Choice<SearchStep>(
        "--search", "With --optimize, try a quadratic model's step before polling (default), or only poll.");

    public IEnumerable<Option> All => [variants, epsilon, shuffles, rotations, permutations, .. ForBlackboxes];

    public IEnumerable<Option> ForBlackboxes => [steps, optimize, tolerances, search];

    public bool Optimizes(Invocation invocation) => invocation.Get(optimize);

    public SearchStep ReadSearch(Invocation invocation) => invocation.Get(search) ?? SearchStep.Model;

    public Detection ReadDetection(Invocation invocation, int seed)
    {
        invocation.Refuse([tolerances, search], "applies only to --optimize");
        return new Detection(ReadVariants(invocation))
        {
            Epsilon = invocation.Get(epsilon) ?? 0,
            TriesPermutations = invocation.Get(permutations),
            Mixings =
            [
                Mixing.None,
                .. Mixing.Draws(MixingKind.Shuffled, invocation.Get(shuffles) ?? 0, seed),
                .. Mixing.Draws(MixingKind.Rotated, invocation.Get(rotations) ?? 0, seed),
            ],
        };
    }

    public WholeRuns ReadWholeRuns(Invocation invocation)
    {
        invocation.Refuse([steps, shuffles, rotations, permutations], "applies to first detection, not to --optimize");
        double[] values = invocation.Vector(tolerances) ?? [1e-3, 1e-5];
        return Array.TrueForAll(values, tolerance => tolerance is > 0 and < 1)
            ? new WholeRuns(ReadVariants(invocation), [.. values.Distinct()], invocation.Get(epsilon) ?? 0)
            : throw new ArgumentException("Each --tolerance must lie between 0 and 1.");
    }

    public double[] ReadSteps(Invocation invocation)
    {
        double[] values = invocation.Vector(steps) ?? [1e-3];
        return Array.TrueForAll(values, step => step > 0)
            ? [.. values.Distinct()]
            : throw new ArgumentException("Each --h must be positive.");
    }

    /// <summary>Refuses --permutations if no subject is small enough for it.</summary>
    public void CheckSizes(Invocation invocation, IEnumerable<int> sizes)
    {
        if (sizes.Min() is > PermutationCounts.MostVariables and int least)
        {
            invocation.Refuse(
                [permutations], $"takes at most {PermutationCounts.MostVariables} variables, not {least}");
        }
    }

    private IReadOnlyList<Variant> ReadVariants(Invocation invocation)
    {
        if (invocation.Get(variants) is not { } text) return Variant.All;
        return
        [
            .. text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Distinct().Select(name =>
                Variant.All.FirstOrDefault(variant => variant.Name == name) ?? throw new ArgumentException(
                    $"There is no variant {Excerpt.Quote(name)}; there are "
                        + $"{string.Join(", ", Variant.All.Select(variant => variant.Name))}.")),
        ];
    }
}
