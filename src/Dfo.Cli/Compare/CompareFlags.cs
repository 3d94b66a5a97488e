using System.CommandLine;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Problems.Comparison;
using Dfo.Text;

namespace Dfo.Cli.Compare;

/// <summary>The flags that say which variants are compared, and on what cost.</summary>
internal sealed class CompareFlags
{
    private readonly Option<string> _variants = Flag.Text(
        "--variants", "A,B,...", "Which to run: build1-ordered, build2-s2lde, adaptive and so on. Default: all nine.");
    private readonly Option<double?> _epsilon = new NesaFlags().Epsilon;
    private readonly Option<string> _steps =
        Flag.Text("--h", "VECTOR", "One or more finite-difference steps. Default: 0.001.");
    private readonly Option<int?> _shuffles =
        Flag.Integer("--shuffle", "Also compare on this many random orders of the variables.", least: 0);
    private readonly Option<int?> _rotations =
        Flag.Integer("--rotate", "Also compare on this many random rotations of the variables.", least: 0);
    private readonly Option<bool> _permutations = Flag.Switch(
        "--permutations",
        $"Also count the iterations of every order, for up to {PermutationCounts.MostVariables} variables.");

    private readonly Option<bool> _optimize =
        Flag.Switch("--optimize", "Compare whole optimizations, not first detections.");
    private readonly Option<string> _tolerances = Flag.Text(
        "--tolerance", "VECTOR", "With --optimize, the shares of the whole decrease that may be left. Default: 1e-3,1e-5.");
    private readonly Option<SearchStep?> _search = Flag.Choice<SearchStep>(
        "--search", "With --optimize, try a quadratic model's step before polling (default), or only poll.");

    public IEnumerable<Option> All => [_variants, _epsilon, _shuffles, _rotations, _permutations, .. ForBlackboxes];

    public IEnumerable<Option> ForBlackboxes => [_steps, _optimize, _tolerances, _search];

    public bool Optimizes(Invocation invocation) => invocation.Get(_optimize);

    public SearchStep ReadSearch(Invocation invocation) => invocation.Get(_search) ?? SearchStep.Model;

    public Detection ReadDetection(Invocation invocation, int seed)
    {
        invocation.Refuse([_tolerances, _search], "applies only to --optimize");
        return new Detection(ReadVariants(invocation))
        {
            Epsilon = invocation.Get(_epsilon) ?? 0,
            TriesPermutations = invocation.Get(_permutations),
            Mixings =
            [
                Mixing.None,
                .. Mixing.Draws(MixingKind.Shuffled, invocation.Get(_shuffles) ?? 0, seed),
                .. Mixing.Draws(MixingKind.Rotated, invocation.Get(_rotations) ?? 0, seed),
            ],
        };
    }

    public WholeRuns ReadWholeRuns(Invocation invocation)
    {
        invocation.Refuse([_steps, _shuffles, _rotations, _permutations], "applies to first detection, not to --optimize");
        double[] tolerances = invocation.Vector(_tolerances) ?? [1e-3, 1e-5];
        return Array.TrueForAll(tolerances, tolerance => tolerance is > 0 and < 1)
            ? new WholeRuns(ReadVariants(invocation), [.. tolerances.Distinct()], invocation.Get(_epsilon) ?? 0)
            : throw new ArgumentException("Each --tolerance must lie between 0 and 1.");
    }

    public double[] ReadSteps(Invocation invocation)
    {
        double[] steps = invocation.Vector(_steps) ?? [1e-3];
        return Array.TrueForAll(steps, step => step > 0)
            ? [.. steps.Distinct()]
            : throw new ArgumentException("Each --h must be positive.");
    }

    /// <summary>Refuses --permutations if no subject is small enough for it.</summary>
    public void CheckSizes(Invocation invocation, IEnumerable<int> sizes)
    {
        if (sizes.Min() is > PermutationCounts.MostVariables and int least)
            invocation.Refuse([_permutations], $"takes at most {PermutationCounts.MostVariables} variables, not {least}");
    }

    private IReadOnlyList<Variant> ReadVariants(Invocation invocation)
    {
        if (invocation.Get(_variants) is not { } text) return Variant.All;
        return
        [
            .. text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Distinct().Select(name =>
                Variant.All.FirstOrDefault(variant => variant.Name == name) ?? throw new ArgumentException(
                    $"There is no variant {Excerpt.Quote(name)}; there are "
                        + $"{string.Join(", ", Variant.All.Select(variant => variant.Name))}.")),
        ];
    }
}
