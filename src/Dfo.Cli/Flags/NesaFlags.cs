using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Curvature;

namespace Dfo.Cli.Flags;

/// <summary>The flags that say how NESA looks for negative curvature.</summary>
internal sealed class NesaFlags
{
    public Option<Build?> Build { get; } = Flag.Choice(
        "--build", "The sequence in which entries of the Hessian are read. Default: 2.",
        ("1", Curvature.Build.One), ("2", Curvature.Build.Two));

    public Option<Order?> Order { get; } =
        Flag.Choice<Order>("--order", "The order of the variables in that sequence. Default: ordered.");

    public Option<string> Permutation { get; } =
        Flag.Text("--permutation", "VECTOR", "Your own order of the variables, counted from 1, such as 3,1,2.");

    public Option<double?> Epsilon { get; } =
        Flag.Number("--epsilon", "Only curvature below minus this counts as negative. Default: 0.", least: 0);

    public IEnumerable<Option> All => [Build, Order, Permutation, Epsilon];

    public NesaOptions Read(Invocation invocation, int n)
    {
        var defaults = new NesaOptions();
        return new NesaOptions
        {
            Build = invocation.Get(Build) ?? defaults.Build,
            Order = invocation.Get(Order) ?? defaults.Order,
            Epsilon = invocation.Get(Epsilon) ?? defaults.Epsilon,
            Permutation = ReadPermutation(invocation, n),
        };
    }

    private int[]? ReadPermutation(Invocation invocation, int n)
    {
        bool overridden = invocation.Has(Order) && !invocation.Has(Permutation);
        if (overridden || invocation.Get(Permutation) is not { } text) return null;
        invocation.Refuse([Order], "cannot be combined with --permutation, which replaces it");
        double[] order = VectorArgument.Read(text, Permutation.Name);
        return order.Order().SequenceEqual(Enumerable.Range(1, n).Select(index => (double)index))
            ? [.. order.Select(index => (int)index - 1)]
            : throw new ArgumentException($"--permutation must hold each of 1 to {n} once.");
    }
}
