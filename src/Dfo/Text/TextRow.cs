namespace Dfo.Text;

/// <summary>A table's row: its trimmed cells, without empty ones at the end, and the line on which it starts.</summary>
internal sealed record TextRow(int Line, string[] Cells)
{
    /// <summary>The cell, which is empty beyond the row's end.</summary>
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
}
