using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Reads a table on the program's own grid, and interpolates it to the places that are wanted.</summary>
internal sealed class TableFinder(Reading reading) : LineSplitter
{
    private readonly double[] places = [.. reading.Output.Along!.Order()];
    private readonly List<double> row = [];
    private List<(double X, double Y)> rows = [];
    private int width, direction;
    private long firstLine;
    private string firstText = "";

    private string Subject => $"the table of {reading.Output.Name}";

    public void Forget()
    {
        reading.Clear();
        rows.Clear();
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
        if (!reading.WantsMore || !NumberRow.TrySplit(line, row)) return;
        var (grid, value) = reading.Output.Columns ?? (row.Count - 1, row.Count);
        if (grid < 1 || Math.Max(grid, value) > row.Count) return;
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

        // A place that comes twice is a jump, with a value on each side.
        if (step != 0) direction = step;
        else if (rows.Count > 1 && rows[^2].X == x) rows.RemoveAt(rows.Count - 1);
        rows.Add((x, row[value - 1]));
        if (rows.Count > 100_000 + 8 * Curve.Reach * places.Length) rows = [.. rows.Where((_, i) => IsNeeded(i))];
    }

    /// <summary>Only rows near a wanted place, and the ends, can affect the result.</summary>
    private bool IsNeeded(int index)
    {
        if (index <= Curve.Reach || index + Curve.Reach >= rows.Count - 1) return true;
        double a = rows[index - Curve.Reach].X, b = rows[index + Curve.Reach].X;
        int next = Array.BinarySearch(places, Math.Min(a, b));
        return next >= 0 || ~next < places.Length && places[~next] <= Math.Max(a, b);
    }
}
