using Dfo.Evaluation.History;
using Dfo.Text;

namespace Dfo;

/// <summary>Reads earlier points and values for <see cref="MinimizeOptions.WarmStart"/>.</summary>
public static class KnownPoints
{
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
