using Dfo.Goals;
using Dfo.Trials.History;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo;

/// <summary>A point whose value or outputs are known from earlier work, for a warm start. Immutable.</summary>
public sealed class KnownPoint
{
    /// <summary>Records the value f at x. NaN marks a point where the objective failed.</summary>
    public KnownPoint(IEnumerable<double> x, double f)
        : this([.. x ?? throw new ArgumentNullException(nameof(x))], Outcome.Of(f)) => F = f;

    internal KnownPoint(double[] x, Outcome outcome)
    {
        Point = x;
        Outcome = outcome.Values.All(double.IsFinite) ? outcome : Outcome.Of(double.NaN);
        F = Outcome.Value;
    }

    /// <summary>The point, in your variables.</summary>
    public IReadOnlyList<double> X => Array.AsReadOnly(Point);

    /// <summary>The objective's value there. Of several outputs it is the first.</summary>
    public double F { get; }

    /// <summary>Every number that the blackbox gave there; none if it failed.</summary>
    public IReadOnlyList<double> Outputs => Outcome.Outputs;

    internal double[] Point { get; }

    internal Outcome Outcome { get; }

    /// <summary>
    /// Records the outputs at x, in the order of <see cref="MinimizeOptions.Outputs"/>. A run applies its own objective
    /// and constraints to them. A NaN marks a point where the blackbox failed.
    /// </summary>
    public static KnownPoint OfOutputs(IEnumerable<double> x, IEnumerable<double> outputs) =>
        new([.. x ?? throw new ArgumentNullException(nameof(x))], Outcome.OfOutputs(outputs));

    /// <summary>
    /// Reads a history or any other table. The variables' columns are found by name, and the value's by a title such as
    /// f or value. If no title names a variable, each row must be a point followed by its value.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="names">The variables' names, such as x1, x2.</param>
    /// <exception cref="ArgumentException">The file is missing, damaged or ambiguous.</exception>
    public static IReadOnlyList<KnownPoint> ReadCsv(string path, IEnumerable<string> names) =>
        ReadCsv(path, names, null);

    /// <summary>Reads points with their outputs, whose columns are found by name too.</summary>
    /// <param name="path">The file.</param>
    /// <param name="names">The variables' names, such as x1, x2.</param>
    /// <param name="outputs">As in <see cref="MinimizeOptions.Outputs"/>; null for one unnamed number.</param>
    /// <param name="logger">Receives a warning if the variables are read by position.</param>
    /// <exception cref="ArgumentException">The file is missing, damaged or ambiguous, or lacks an output.</exception>
    public static IReadOnlyList<KnownPoint> ReadCsv(
        string path, IEnumerable<string> names, IEnumerable<string>? outputs, ILogger? logger = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(names);
        string[] titles = [.. names];
        if (titles.Length == 0) throw new ArgumentException("A warm start needs the name of at least one variable.");
        string[]? wanted = outputs is null ? null : HistoryColumns.OutputsOf(new OutputLayout(outputs));
        return new WarmStartReader(path, titles, wanted, logger ?? NullLogger.Instance).Read();
    }
}
