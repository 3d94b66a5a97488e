namespace Dfo.Cli.Output;

/// <summary>A plain table whose first column lines up on the left and the others on the right.</summary>
internal static class Columns
{
    public static void Print(TextWriter output, IEnumerable<string[]> rows)
    {
        var lines = rows.ToList();
        int[] widths = [.. lines[0].Select((_, j) => lines.Max(line => line[j].Length))];
        foreach (string[] line in lines)
            output.WriteLine(string.Join("  ", line.Select(Pad)).TrimEnd());

        string Pad(string cell, int j) => j == 0 ? cell.PadRight(widths[j]) : cell.PadLeft(widths[j]);
    }
}
