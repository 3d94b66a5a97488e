namespace Dfo.Goals;

/// <summary>One formula of named numbers, ready to evaluate. Thread-safe.</summary>
internal sealed class BoundFormula
{
    private readonly Tape tape;
    private readonly int root;

    /// <param name="text">The formula.</param>
    /// <param name="names">The numbers that it may name.</param>
    /// <param name="definitions">Named formulas that it may use. Those that need other names are passed over.</param>
    /// <exception cref="ArgumentException">The formula cannot be parsed, or names something unknown.</exception>
    public BoundFormula(
        string text, IReadOnlyList<string> names, IEnumerable<KeyValuePair<string, string>>? definitions = null)
    {
        tape = new Tape(names.Count);
        var binder = new Binder(tape);
        foreach (var (i, name) in names.Index()) binder.TryName(name, new([i]));
        foreach (var (name, formula) in definitions ?? [])
        {
            try
            {
                binder.TryName(name, binder.Bind(formula));
            }
            catch (ArgumentException)
            {
                // It names an output, or the goal will refuse it.
            }
        }

        root = binder.Bind(text).Nodes[0];
    }

    /// <summary>The value where the names have these, in their order.</summary>
    public double Evaluate(ReadOnlySpan<double> numbers)
    {
        double[] values = new double[tape.Count];
        numbers.CopyTo(values);
        tape.Evaluate(values);
        return values[root];
    }
}
