using System.Text;
using Dfo.Cli.Input.Data;

namespace Dfo.Cli.Tests.Input.Data;

/// <summary>Made-up files in the shapes that instruments and simulators save. Each holds 2.5, −1 and 0.25.</summary>
public sealed class InstrumentFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly List<string> warnings = [];

    public void Dispose() => folder.Dispose();

    [Theory]
    // Oscilloscopes put their time base in the row of units.
    [InlineData("CH1,CH2,Start,Increment,\nVolt,Volt,-5e-3,2e-4\n7,2.5,\n8,-1,\n9,0.25,\n", "CH2", "2")]
    [InlineData("X,CH1,Start,Increment,\nSequence,Volt,-5e-3,2e-4\n0,2.5,\n1,-1,\n2,0.25,\n", "CH1", "2")]
    [InlineData("x-axis,1,2\nsecond,Volt,Volt\n0.0,2.5,7\n0.1,-1,7\n0.2,0.25,7\n", "$2")]
    [InlineData("Record Length,3,,0.0,2.5\nSample Interval,0.1,,0.1,-1\n,,,0.2,0.25\n", "5")]
    // Spectrometers: padded fields, decimal commas, and marks around the numbers.
    [InlineData("Name: 08U1\0\0\0\0\nWave   ;T\n[nm]   ;[%]\n300.0;2.5\n301.0;-1\n302.0;0.25\n\u001A\n", "T", "2")]
    [InlineData("Pixels: 3\n>>>Begin Data<<<\n178,23\t2,5\n178,61\t-1\n178,99\t0,25\n>>>End Data<<<\n", "2")]
    // Potentiostats: titles with other separators or a stray quote, a line below them, and several tables.
    [InlineData("\"Z Data\"\n0,2,0\n3\n\"  Freq (Hz)    Z'(a)\"\n1000.5,2.5\n100.5,-1\n10.5,0.25\n", "Z'(a)", "2")]
    [InlineData("A.C. Impedance\nInit E (V) = 0\n\nFreq/Hz, Z\"/ohm\n\n9e4, 2.5\n8e4, -1\n7e4, 0.25\n", "Z\"/ohm", "2")]
    [InlineData("  Points:   3\n  Freq(Hz)\tZ\nEnd Comments\n3E+05\t2.5\n2E+05\t-1\n1E+05\t0.25\n", "Z", "2")]
    [InlineData("OCV\tTABLE\n\tPt\tV\n\t0\t7\n\t1\t8\nEOC\tQUANT\t8\tOpen\nZ\tTABLE\n\tPt\tZre\tZim\n\t#\tohm\tohm\n"
        + "\t0\t2.5\t1\n\t1\t-1\t1\n\t2\t0.25\t1\n", "Zre")]
    [InlineData("\tPt\tV\n\t0\t2.5\n\t1\t-1\n\t2\t0.25\nZ\tTABLE\n\tPt\tZre\tZim\n\t0\t7\t1\n\t1\t8\t1\n", "V")]
    [InlineData("<Seg>\nDefinition=No, E(V), Z\n0,1,2.5\n1,1,-1\n2,1,0.25\n</Seg>\n<Plot>\nWidth=300\n", "Z", "3")]
    // Beamlines: tables of settings, titles for only some columns, and comments of other kinds.
    [InlineData("Block Start Step\n1 12.0 6\n2 15.0 1\nAngle\n9.444 2.5\n9.439 -1\n9.434 0.25\n", "2")]
    [InlineData("Weights:\n1.0 1.0\nData:\nclock\nI0\n\n1.000 2.5\n2.000 -1\n3.000 0.25\n", "2")]
    [InlineData("; Scan 1\n;  -150.0  5.0\n;----\n;  P1 D1\n  9509.0  2.5\n  9514.0  -1\n  9519.0  0.25\n", "D1", "2")]
    [InlineData("! Touchstone\n# GHZ S MA R 50\n0.1 2.5\n! Port 50 0\n0.2 -1\n! Port 50 0\n0.3 0.25\n", "2")]
    // Loggers and simulators: an empty first column, mixed separators, and files that were joined.
    [InlineData("Delta_X\t3,9E-5\t\n***End***\nX_Value\tF\tComment\n\t2,5\n\t-1\n\t0,25\tlate\n", "F", "2")]
    [InlineData("Freq.\tre,im\n1.0e3\t7.0e0,2.5e0\n2.0e3\t7.0e0,-1.0e0\n3.0e3\t7.0e0,2.5e-1\n", "3")]
    [InlineData("Time (s)   Acceleration x (m/s^2)\n1 2.5\n2 -1\n3 0.25\n", "Acceleration x", "2")]
    [InlineData("Logger 4\nt,y\ns,V\n1,2.5\n2,-1\nLogger 4\nt,y\ns,V\n3,0.25\n", "y", "2")]
    [InlineData("note,y\n\"first\n# try\",2.5\n\"a \"\"b\"\"\n% c\",-1\n# comment \"\nlast,0.25\n", "y", "2")]
    public void The_rows_are_reached_by_title_and_by_number(string text, params string[] columns)
    {
        foreach (string end in (string[])["\n", "\r\n"])
            Assert.All(columns, column => Assert.Equal([2.5, -1, 0.25], Read(text.Replace("\n", end), column)[column]));
    }

    [Fact]
    public void A_long_preamble_of_settings_is_not_the_table()
    {
        string settings = string.Concat(Enumerable.Range(1, 700).Select(i => $"Setting {(char)('a' + i % 26)}\t{i}\n"));
        Assert.All((string[])["2", "Z"], column => Assert.Equal(
            Enumerable.Range(702, 5), Read(settings + "freq/Hz\tZ\n" + Rows(5), column).Lines));

        static string Rows(int count) => string.Concat(Enumerable.Range(1, count).Select(i => $"{i}.5\t{i}.25\n"));
    }

    [Theory]
    [InlineData("1 2\n3 4\n5 6\nEnd of run 7\n", "from line 4 on")]
    [InlineData("A,9\nB,9\n1,2\n3,4\n5,6\n", "numbers on line 2 are not read")]
    [InlineData("9 9 9\n1.5 2\n3.5 4\n5.5 6\n", "numbers on line 1 are not read")]
    [InlineData("1 2\n3 4\n#\n#\n#\n#\n#\n#\n#\n#\n5 6\n", "break off on line 2")]
    public void What_is_passed_over_is_named(string text, string warning)
    {
        Assert.Equal([2, 4, 6], Read(text, "2")["2"]);
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("id,x,y\nA,10,1900.1\nB,5,2000\nC,15,1942.3\nTotal,30.0,5842.4\n", "line 5: 'Total,30.0,5842.4'")]
    [InlineData("id,x,y\nA,1,2\nB,2,4\nC,3,7\nMean:,2,4.33\nN,3,3\n", "line 5")]
    [InlineData("id,x,y\nA,1,2\nB,2,4\nC,3,7\nD,5,9\nAlles,11,22\n", "line 6")]
    [InlineData("x,y\n1.5,2\n2.5,4\n3\t7\n4\t9\n", "line 4")]
    [InlineData("x,y\n1,2\n2,4\nu,v\n3,7\n", "line 4: 'u, v' may be the titles of another table")]
    [InlineData("x,y\n1,2\n2,4\0\0\07,1\n", "line 3 holds a zero byte")]
    [InlineData("x,y\n1,2\n2,4\n3,ERR\n", "line 4")]
    [InlineData("x;y\n1,5;1 250,5\n2,5;2 250,5\n", "line 2")]
    [InlineData("x\ty\n1.5\t1 250.5\n2.5\t2 250.5\n", "thousands")]
    [InlineData("x,y\n1,ERR\n2,4\n3,5\n", "line 2")]
    public void What_cannot_be_read_is_refused_with_its_line(string text, string cause) => Assert.All(
        (string[])["y", text.StartsWith("id", StringComparison.Ordinal) ? "3" : "2"],
        column => Assert.Contains(cause, Assert.Throws<ArgumentException>(() => Read(text, column)).Message));

    [Fact]
    public void A_label_that_recurs_is_no_total() =>
        Assert.Equal(6, Read("k,y\nfree,1\ntotal,2\nfree,3\ntotal,4\nfree,5\ntotal,6\n", "y").Lines.Count);

    [Theory]
    [InlineData("2024-03-05 23:59:00|2024-03-06 00:00:30.5", 90.5)]
    [InlineData("2024-03-31T01:30:00+01:00|2024-03-31T03:30:00+02:00", 3600)]
    [InlineData("2024/02/28|2024/03/01", 172_800)]
    [InlineData("05.03.2024 10:00|06.03.2024 10:00", 86_400)]
    [InlineData("3/12/2024 11:59 PM|3/13/2024 12:01 AM", 120)]
    [InlineData("12/3/24|13/3/24", 86_400)]
    [InlineData("03/05/2024 10:00:00|03/05/2024 10:00:07", 7)]
    [InlineData("31-Dec-2023|1-Jan-2024", 86_400)]
    [InlineData("23:59:00|00:01:00", 120)]
    [InlineData("9:30|10:15", 2700)]
    [InlineData("0:59.5|1:23.25", 23.75)]
    [InlineData("23:00:00|49:00:00", 93_600)]
    public void Dates_and_clock_times_are_seconds_since_the_first_row(string cells, double seconds)
    {
        foreach (string separator in (string[])[",", ";", "\t"])
        {
            var data = Read($"t{separator}y\n{cells.Replace("|", $"{separator}1\n")}{separator}2\n", "t");
            Assert.Equal([0, seconds], data["t"]);
            Assert.Equal(cells.Split('|')[0], data.OriginOf("t"));
        }
    }

    [Fact]
    public void A_clock_takes_its_date_from_the_column_before() =>
        Assert.Equal([0, 176_400], Read("2024-03-05 09:00:00 1\n2024-03-07 10:00:00 2\n", "2")["2"]);

    [Theory]
    [InlineData("01/02/2024|02/02/2024", "the day or the month may be first")]
    [InlineData("2024-02-28|2024-02-30", "no date")]
    [InlineData("20:00:00|09:00:00", "Add the dates")]
    [InlineData("12:30|45:10", "hours or minutes")]
    [InlineData("2024-02-28|17", "not a time")]
    [InlineData("2024-02-28T10:00Z|2024-02-28T11:00", "not a time")]
    public void An_unclear_time_is_refused(string cells, string cause)
    {
        string text = $"t,y\n{cells.Replace("|", ",1\n")},2\n";
        string message = Assert.Throws<ArgumentException>(() => Read(text, "t")).Message;
        Assert.Contains("line 3", message);
        Assert.Contains(cause, message);
    }

    private DataFile Read(string text, string column)
    {
        File.WriteAllText(folder.PathOf("d.txt"), text, Encoding.Latin1);
        return DataFile.Read(folder.PathOf("d.txt"), [column], warnings.Add);
    }
}
