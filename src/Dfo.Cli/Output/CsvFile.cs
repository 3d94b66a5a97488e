using System.Text;
using CsvHelper;
using Dfo.Text;

namespace Dfo.Cli.Output;

/// <summary>Writes a table for a spreadsheet. Numbers read back bit for bit, and text stays text.</summary>
internal static class CsvFile
{
    private static readonly CsvWriterOptions Layout =
        new() { NewLine = "\n", HasHeader = false, Injection = CsvInjection.Escape };

    /// <summary>A row is numbers, where NaN leaves the cell empty, and then one cell of text.</summary>
    public static void Write(string path, string[] titles, IEnumerable<(double[] Numbers, string Text)> rows,
        PointLabels? labels = null)
    {
        using var file = File.Create(path);

        // Without the mark, Excel takes the titles for the local code page.
        if (!titles.Concat(labels?.Places.SelectMany(i => labels[i]!.Labels) ?? []).All(text => Ascii.IsValid(text)))
            file.Write(Encoding.UTF8.Preamble);
        using var csv = CsvWriter.Create(file, Layout, leaveOpen: true);
        foreach (string title in titles) csv.WriteField(title);
        csv.EndRecord();
        foreach (var (numbers, text) in rows)
        {
            foreach (var (column, number) in numbers.Index())
            {
                // The point follows the evaluation's number.
                if (labels?.Label(column - 1, number) is { } label) csv.WriteField(label);
                else csv.WriteField(double.IsNaN(number) ? (double?)null : number);
            }

            csv.WriteField(text);
            csv.EndRecord();
        }
    }
}
