namespace Dfo.Blackboxes;

/// <summary>
/// A number, or a list of numbers, that a program gives. Without a pattern it is found by its name, in a JSON object or
/// on a line that starts <c>name = 9.4</c> or <c>name: 9.4</c>; and if no name is found, by its place among the numbers
/// that end the text. Immutable.
/// </summary>
/// <param name="Name">What formulas call it.</param>
public sealed record ProgramOutput(string Name)
{
    /// <summary>A regular expression: its group named value, else its first group, else the whole match.</summary>
    public string? Pattern { get; init; }

    /// <summary>The file in the working directory that holds it, if not the one that holds the others.</summary>
    public string? File { get; init; }

    /// <summary>Which of several matches counts. The default is the last.</summary>
    public Take Take { get; init; }

    /// <summary>A regular expression. The search starts where its first match ends.</summary>
    public string? After { get; init; }

    /// <summary>A regular expression. The search ends at its first match after the start.</summary>
    public string? Before { get; init; }

    /// <summary>Makes it a list of exactly so many numbers, such as a prediction for each row of data.</summary>
    public int? Count { get; init; }

    /// <summary>
    /// Makes it a list: a printed table, interpolated to these places and never extrapolated. The table's rows are the
    /// lines that hold only numbers.
    /// </summary>
    public IEnumerable<double>? Along { get; init; }

    /// <summary>That table's columns, counted from 1. The default is the last two.</summary>
    public (int Grid, int Value)? Columns { get; init; }

    /// <summary>Places, from 0, of rows that the data lacks but that the program may print all the same.</summary>
    internal int[] Skipped { get; init; } = [];

    /// <summary>An output that is found by its name or place.</summary>
    public static implicit operator ProgramOutput(string name) => new(name);
}
