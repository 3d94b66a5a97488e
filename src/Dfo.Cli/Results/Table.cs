namespace Dfo.Cli.Results;

/// <summary>A part of a result, which the terminal and the report each lay out in their own way.</summary>
/// <param name="Name">Identifies it in a page.</param>
/// <param name="Header">A title for each column; the first says what the rows are.</param>
/// <param name="Rows">The cells, as plain text.</param>
internal sealed record Table(string Name, string[] Header, IReadOnlyList<string[]> Rows);
