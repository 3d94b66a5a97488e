namespace Dfo.Blackboxes.Outputs;

/// <summary>The outputs that stand in the same section of the same text, with a finder for each kind of them.</summary>
internal sealed class Region
{
    private const int MaxExplained = 50;

    private readonly Reading[] readings;
    private readonly Section? section;
    private readonly LineFinder? lines;
    private readonly TableFinder[] tables;
    private readonly NearestLines[] nearest = [];
    private readonly NearestLines? nearestOpening;

    public Region(Reading[] readings, bool readsAllNumbers)
    {
        this.readings = readings;
        var first = readings[0].Output;
        var picked = Array.FindAll(readings, reading => reading.Output.Pattern is not null);
        var named = Array.FindAll(readings, reading => reading.Output is { Pattern: null, Along: null });
        tables = [.. readings.Where(reading => reading.Output.Along is not null).Select(r => new TableFinder(r))];
        if (readings[0].KeepsLines)
        {
            nearest = [.. readings.Take(MaxExplained).Select(
                reading => new NearestLines(reading.Output.Pattern?.ToString() ?? reading.Output.Name ?? ""))];
            if (first.After is { } after) nearestOpening = new NearestLines(after.ToString());
        }

        Sinks = [.. tables, .. nearest];
        if (picked.Length > 0) Sinks = [.. Sinks, new PatternFinder(picked)];
        if (named.Length > 0)
            Sinks = [.. Sinks, lines = new LineFinder(named, named.Length < readings.Length, readsAllNumbers)];
        if ((first.After ?? first.Before) is not null)
            Sinks = [section = new Section(first.After, first.Before, Sinks)];
        if (nearestOpening is not null) Sinks = [.. Sinks, nearestOpening];
    }

    /// <summary>Null for standard output.</summary>
    public string? File => readings[0].Output.File;

    /// <summary>Each of these takes the whole text.</summary>
    public ITextSink[] Sinks { get; }

    /// <summary>A section says for itself where its numbers are.</summary>
    public void ForgetBareNumbers()
    {
        if (section is not null) return;
        lines?.ForgetBareNumbers();
        foreach (var table in tables) table.Forget();
    }

    /// <summary>Completes the readings. Returns a sign that the section is not the one meant, or null.</summary>
    public string? End()
    {
        foreach (var sink in Sinks) sink.End();
        foreach (var reading in readings) reading.ConfirmUnit();
        foreach (var (reading, lines) in readings.Zip(nearest))
        {
            if (reading.Matches == 0) reading.Nearest = (section?.Fault is null ? lines : nearestOpening ?? lines).Best;
        }

        if (section?.Fault is not { } fault) return section?.Doubt;
        foreach (var reading in readings)
        {
            reading.Clear();
            reading.Fail($"for {readings[0].Output.Name} {fault}");
        }

        return null;
    }
}
