using Dfo.Evaluation.History;
using Dfo.Text;

namespace Dfo;

/// <summary>A point whose value is known from earlier work, for a warm start. Immutable.</summary>
public sealed class KnownPoint
{
    /// <summary>Records the value f at x. NaN marks a point where the objective failed.</summary>
    public KnownPoint(IEnumerable<double> x, double f)
    {
        ArgumentNullException.ThrowIfNull(x);
        Point = [.. x];
        F = f;
        Outcome = Outcome.Of(f);
    }

    /// <summary>The point, in your variables.</summary>
    public IReadOnlyList<double> X => Array.AsReadOnly(Point);

    /// <summary>The objective's value there.</summary>
    public double F { get; }

    internal double[] Point { get; }

    internal Outcome Outcome { get; }

    /// <summary>
    /// Reads a history or any other table. The variables' columns are found by name, and the value's by a title such as
    /// f or value. Without those titles, each row must be a point followed by its value.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="names">The variables' names, such as x1, x2.</param>
    /// <exception cref="ArgumentException">The file is missing, damaged or ambiguous.</exception>
    public static IReadOnlyList<KnownPoint> ReadCsv(string path, IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(names);
        string[] titles = [.. names];
        return titles.Length > 0
            ? WarmStartReader.Parse(TextFile.Read(path), path, titles)
            : throw new ArgumentException("A warm start needs the name of at least one variable.");
    }
}
