using System.Text;
using CsvHelper;

namespace Dfo.Cli.Output;

/// <summary>Writes a table for a spreadsheet. Numbers read back bit for bit, and text stays text.</summary>
internal static class CsvFile
{
    private static readonly CsvWriterOptions Layout =
        new() { NewLine = "\n", HasHeader = false, Injection = CsvInjection.Escape };

    /// <summary>A row is numbers, where NaN leaves the cell empty, and then one cell of text.</summary>
    public static void Write(string path, string[] titles, IEnumerable<(double[] Numbers, string Text)> rows)
    {
        using var file = File.Create(path);

        // Without the mark, Excel takes the titles for the local code page.
        if (!Array.TrueForAll(titles, title => Ascii.IsValid(title))) file.Write(Encoding.UTF8.Preamble);
        using var csv = CsvWriter.Create(file, Layout, leaveOpen: true);
        foreach (string title in titles) csv.WriteField(title);
        csv.EndRecord();
        foreach (var (numbers, text) in rows)
        {
            foreach (double number in numbers) csv.WriteField(double.IsNaN(number) ? (double?)null : number);
            csv.WriteField(text);
            csv.EndRecord();
        }
    }
}
