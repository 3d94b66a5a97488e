namespace Dfo.Text;

/// <summary>A table's row: its trimmed cells, without empty ones at the end, and the line on which it starts.</summary>
/// <remarks>Its width counts those empty cells too.</remarks>
internal sealed record TextRow(int Line, string[] Cells, int Width)
{
    /// <summary>The cell, which is empty beyond the row's end.</summary>
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    /// <summary>The column of a header's title, or −1. An exact match wins over one that ignores case.</summary>
    public int Find(string title) => Array.IndexOf(Cells, title) is >= 0 and int exact
        ? exact
        : Array.FindIndex(Cells, cell => cell.Equals(title, StringComparison.OrdinalIgnoreCase));
}
