using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Reads a table on the program's own grid, and interpolates it to the places that are wanted.</summary>
internal sealed class TableFinder(Reading reading) : LineSplitter
{
    private const int MostDoubts = 100, LongestDoubt = 1000;

    private readonly double[] places = [.. reading.Output.Along!.Order()];
    private readonly List<double> row = [];
    private List<(double X, double Y)> rows = [];
    private int width, direction;
    private long firstLine;
    private string firstText = "";

    // The lines since the last row that may be rows themselves. They matter only if the table goes on below them.
    private readonly List<(long Line, string Text, double X)> doubtful = [];

    private string Subject => $"the table of {reading.Output.Name}";

    public void Forget()
    {
        reading.Clear();
        rows.Clear();
        doubtful.Clear();
        direction = 0;
    }

    public override void End()
    {
        base.End();
        if (!reading.WantsMore) return;
        if (direction == 0)
        {
            int columns = reading.Output.Columns is var (grid, value) ? Math.Max(grid, value) : 2;
            reading.Fail($"there is no table for {reading.Output.Name}: that takes two lines or more with {columns} "
                + "numbers or more and nothing else, at different places on the grid");
            return;
        }

        if (direction < 0) rows.Reverse();
        var curve = new Curve([.. rows.Select(row => row.X)], [.. rows.Select(row => row.Y)]);
        if (curve.Covers(places[0]) && curve.Covers(places[^1]))
        {
            foreach (double place in reading.Output.Along!) reading.Add(curve.At(place), firstLine, firstText);
            return;
        }

        reading.Fail($"{Subject} runs from {NumberText.Format(rows[0].X)} to {NumberText.Format(rows[^1].X)}, and the "
            + $"data from {NumberText.Format(places[0])} to {NumberText.Format(places[^1])}");
    }

    protected override void Read(ReadOnlySpan<char> line, long number)
    {
        if (!reading.WantsMore) return;
        bool isNumbers = NumberRow.TrySplit(line, row);
        var (grid, value) = reading.Output.Columns ?? (row.Count - 1, row.Count);
        if (!isNumbers || grid < 1 || Math.Max(grid, value) > row.Count)
        {
            Doubt(line, number, isNumbers);
            return;
        }

        if (rows.Count == 0) (width, firstLine, firstText) = (row.Count, number, reading.KeepsLines ? $"{line}" : "");

        double x = row[grid - 1];
        int step = rows.Count == 0 ? 0 : x.CompareTo(rows[^1].X);
        string? fault = row.Count != width ? $"has {row.Count} columns on line {number} and {width} on line {firstLine}"
            : !double.IsFinite(x) ? $"has {NumberText.Format(x)} in its grid on line {number}"
            : step * direction < 0 ? $"has a grid that turns back on line {number}"
            : null;
        if (fault is not null)
        {
            reading.Fail($"{Subject} {fault} (if it is two tables, choose one with after and before)");
            return;
        }

        foreach (var (at, text, place) in doubtful)
        {
            if (double.IsNaN(place) || (place - rows[^1].X) * (x - place) > 0) FailAt(at, text);
        }

        doubtful.Clear();

        // A place that comes twice is a jump, with a value on each side.
        if (step != 0) direction = step;
        else if (rows.Count > 1 && rows[^2].X == x) rows.RemoveAt(rows.Count - 1);
        rows.Add((x, row[value - 1]));
        if (rows.Count > 100_000 + 8 * Curve.Reach * places.Length) rows = [.. rows.Where((_, i) => IsNeeded(i))];
    }

    /// <summary>A row that cannot be read must not be interpolated across, but a log between rows may be.</summary>
    private void Doubt(ReadOnlySpan<char> line, long number, bool isNumbers)
    {
        line = line[..Math.Min(line.Length, LongestDoubt)];
        if (!isNumbers && NumberRow.HasFusedStars(line)) FailAt(number, line.ToString());
        if (rows.Count == 0 || doubtful.Count == MostDoubts) return;
        double place = NumberRow.Field(line, (reading.Output.Columns?.Grid ?? width - 1) - 1);
        if (!isNumbers && NumberRow.IsDamaged(line)) doubtful.Add((number, line.ToString(), double.NaN));
        else if (!double.IsNaN(place)) doubtful.Add((number, line.ToString(), place));
    }

    private void FailAt(long line, string text) =>
        reading.Fail($"{Subject} has a row that cannot be read on line {line}, {Excerpt.Quote(text, 80)}");

    /// <summary>Only rows near a wanted place, and the ends, can affect the result.</summary>
    private bool IsNeeded(int index)
    {
        if (index <= Curve.Reach || index + Curve.Reach >= rows.Count - 1) return true;
        double a = rows[index - Curve.Reach].X, b = rows[index + Curve.Reach].X;
        int next = Array.BinarySearch(places, Math.Min(a, b));
        return next >= 0 || ~next < places.Length && places[~next] <= Math.Max(a, b);
    }
}
