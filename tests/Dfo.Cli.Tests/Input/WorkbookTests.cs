using System.IO.Compression;
using Dfo.Cli.Input;
using Dfo.Cli.Input.Data;

namespace Dfo.Cli.Tests.Input;

public sealed class WorkbookTests : IDisposable
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_sheet_with_dates_is_fitted()
    {
        // Day 45356 is 2024-03-05, and y rises by 2 an hour.
        string path = Write(("Notes", "about"), ("Log", "Run 12\n\ntime|y\n@45356.75|1\n@45357|13\n@45357.5|37"));
        var run = await ToolRun.Of(
            "fit", "--data", path, "--measured", "y", "--names", "a,b", "--x0", "0,1", "--model", "a + b*time/3600",
            "--json");
        Assert.Equal([1, 2], run.Vector("x").Select(x => Math.Round(x, 6)));
        Assert.Equal("'time' is read as seconds since its first row, 2024-03-05 18:00:00.", run.Text("dataMessage"));
    }

    [Fact]
    public async Task Of_several_sheets_with_numbers_one_must_be_named()
    {
        string path = Write(("One", "y\n1\n3"), ("Run #2", "y\n5\n7"));
        string[] fit = ["fit", "--measured", "y", "--x0", "0", "--model", "x1", "--json", "--data"];
        (await ToolRun.Of([.. fit, path])).AssertRefused("several sheets", "'One' and 'Run #2'");
        (await ToolRun.Of([.. fit, path, "--sheet", "Two"])).AssertRefused("no sheet 'Two'");
        Assert.Equal(6, (await ToolRun.Of([.. fit, path + "#Run #2"])).Vector("x")[0], 1e-6);
        string problem = folder.Write("p.toml", "[variables]\na.start = 0\n"
            + "[fit]\ndata = 'book.xlsx'\nsheet = 'one'\nmeasured = 'y'\nmodel = 'a'\n");
        Assert.Equal(2, (await ToolRun.Of("fit", problem, "--json")).Vector("x")[0], 1e-6);
    }

    [Fact]
    public async Task Vectors_matrices_and_warm_starts_may_be_sheets()
    {
        string path = Write(("start", "b|a\n2|0.1"), ("H", "2|-1\n-1|0.5"));
        Assert.Equal([0.1, 2], VectorArgument.Read(path + "#start", "--x0", names: ["a", "b"]));
        Assert.Equal([2, -1, -1, 0.5], MatrixFile.Read(path + "#H").ToRowMajorArray());
        var run = await ToolRun.Of(
            "minimize", "--problem", "rosenbrock", "--names", "a,b", "--warm-start", path + "#H", "--json");
        run.AssertRefused("book.xlsx#H", "2 columns");
        run = await ToolRun.Of("minimize", "--problem", "rosenbrock", "--names", "a,b", "--budget", "3", "--json",
            "--warm-start", Write(("old", "b|a|f\n1|1|0\n4|3|2504")));
        Assert.Equal([1, 1], run.Vector("x"));
    }

    [Fact]
    public void A_fault_names_the_sheets_row() => Assert.Contains("line 4: 'y' is 'high'",
        Assert.Throws<ArgumentException>(() => DataFile.Read(Write(("A", "t|y\n\n1|2\n2|high")), ["y"])).Message);

    [Fact]
    public void One_that_unpacks_past_the_limit_or_spans_too_much_is_refused()
    {
        string path = Write(("A", "1"));
        using (var archive = ZipFile.Open(path, ZipArchiveMode.Update))
        using (var entry = archive.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open())
            entry.Write(new byte[Workbook.MaxUnpackedBytes]);
        Assert.Contains("limit of 100 MB", Assert.Throws<ArgumentException>(() => TableFile.Read(path)).Message);
        path = Write(("A", "1" + new string('\n', 100_000) + new string('|', 700) + "2"));
        Assert.Contains("cells", Assert.Throws<ArgumentException>(() => TableFile.Read(path)).Message);
    }

    [SeededProperty]
    public void A_damaged_workbook_is_read_or_refused(int seed)
    {
        var random = new Random(seed);
        string path = Write(("A", "t|y\n1|2\n@45000|4"));
        byte[] bytes = File.ReadAllBytes(path);
        for (int edits = 0; edits < 3; edits++) bytes[random.Next(4, bytes.Length)] = (byte)random.Next(32, 127);
        File.WriteAllBytes(path, bytes);
        if (Record.Exception(() => DataFile.Read(path, ["y"])) is { } fault)
            Assert.Contains(path, Assert.IsType<ArgumentException>(fault).Message);
    }

    private static string Cell(string text, int row, int column)
    {
        string place = (column < 26 ? "" : $"{(char)('@' + (column / 26))}") + $"{(char)('A' + (column % 26))}{row}";
        return text is "" ? ""
            : text[0] == '@' ? $"<c r='{place}' s='1'><v>{text[1..]}</v></c>"
            : text[0] is '-' or (>= '0' and <= '9') ? $"<c r='{place}'><v>{text}</v></c>"
            : $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>";
    }

    /// <summary>A sheet's cells are separated by |, and an @ formats a number as a date.</summary>
    private string Write(params (string Name, string Cells)[] sheets)
    {
        string path = folder.PathOf("book.xlsx");
        using var archive = new ZipArchive(File.Create(path), ZipArchiveMode.Create);
        Add("workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>" + string.Concat(sheets.Select(
            (sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>")) + "</sheets></workbook>");
        Add("_rels/workbook.xml.rels",
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + string.Concat(sheets.Select((_, i) =>
                $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i + 1}.xml'/>"))
            + "</Relationships>");
        Add("styles.xml",
            $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='22' applyNumberFormat='1'/></cellXfs>"
            + "</styleSheet>");
        foreach (var (i, sheet) in sheets.Index())
        {
            var rows = sheet.Cells.Split('\n').Select((line, r) => line is "" ? "" : $"<row r='{r + 1}'>"
                + string.Concat(line.Split('|').Select((cell, c) => Cell(cell, r + 1, c))) + "</row>");
            Add($"worksheets/sheet{i + 1}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows)}</sheetData></worksheet>");
        }

        return path;

        void Add(string name, string xml)
        {
            var entry = archive.CreateEntry("xl/" + name, CompressionLevel.NoCompression);
            using var writer = new StreamWriter(entry.Open());
            writer.Write(xml);
        }
    }
}
