namespace Dfo.Blackboxes.Outputs;

/// <summary>
/// Finds one evaluation's outputs as its text streams by: text, then section, then a finder for each way of reading.
/// One thread may add standard output while another finishes.
/// </summary>
internal sealed class OutputReader
{
    private const int FaultsShown = 3;

    private readonly OutputPlan plan;
    private readonly Region[] regions;
    private readonly ITextSink[] printed;
    private bool finished, midLine;

    /// <param name="plan">What to find.</param>
    /// <param name="explains">Also keep what a person needs to see why.</param>
    public OutputReader(OutputPlan plan, bool explains = false)
    {
        this.plan = plan;
        Readings = [.. plan.Rules.Select(rule => new Reading(rule, explains))];
        regions = [.. Readings
            .GroupBy(reading => (reading.Output.File, $"{reading.Output.After}", $"{reading.Output.Before}"))
            .Select(group => new Region([.. group], plan.ReadsAllNumbers))];
        printed = SinksOf(file: null);
    }

    public Reading[] Readings { get; }

    /// <summary>What is wrong, in words that follow "but", or null.</summary>
    public string? Fault
    {
        get
        {
            string[] faults = [.. Readings.Select(reading => reading.Fault).OfType<string>().Distinct()];
            string more = faults.Length > FaultsShown ? $", and {faults.Length - FaultsShown} more" : "";
            return faults is [] ? null : string.Join(", and ", faults.Take(FaultsShown)) + more;
        }
    }

    /// <summary>The values, if there is no fault.</summary>
    public Outcome Outcome => plan.IsPlain
        ? Outcome.Of(Readings[0].Values[0])
        : Outcome.OfLists([.. Readings.Select(reading => reading.Values)]);

    /// <summary>Takes more of standard output.</summary>
    public void Add(ReadOnlySpan<char> text)
    {
        lock (regions)
        {
            if (finished || text.IsEmpty) return;
            midLine = text[^1] != '\n';
            foreach (var sink in printed) sink.Add(text);
        }
    }

    /// <summary>
    /// Names and patterns are sought in every step's output, but bare numbers must be the last step's: a mesher's count
    /// of nodes must not stand in for the answer of a solver that printed nothing.
    /// </summary>
    public void StartStep()
    {
        lock (regions)
        {
            if (midLine) Add("\n");
            foreach (var region in regions) region.ForgetBareNumbers();
        }
    }

    /// <summary>Reads the files, and returns the end of the first that has a fault, or null if none has.</summary>
    /// <param name="folder">The working directory.</param>
    /// <param name="isWritten">Whether the program wrote this file.</param>
    public string? Finish(string folder, Func<string, bool> isWritten)
    {
        lock (regions) finished = true;
        End(file: null);
        string? shown = null;
        foreach (string file in plan.Files)
        {
            var readings = Array.FindAll(Readings, reading => reading.Output.File == file);
            if (!isWritten(file))
            {
                foreach (var reading in readings) reading.Fail($"did not write {file}");
                continue;
            }

            var sinks = SinksOf(file);
            var tail = new OutputTail(text =>
            {
                foreach (var sink in sinks) sink.Add(text);
            });
            tail.AddFile(Path.Combine(folder, file));
            End(file);
            if (Array.Exists(readings, reading => reading.Fault is not null)) shown ??= tail.Text;
        }

        foreach (var reading in Readings.Where(reading => reading.IsStandIn))
            plan.Doubt($"{reading.Output.Name} is unused, and is recorded as 0 where it is not finite");
        return shown;
    }

    private ITextSink[] SinksOf(string? file) =>
        [.. regions.Where(region => region.File == file).SelectMany(region => region.Sinks)];

    private void End(string? file)
    {
        foreach (var region in regions.Where(region => region.File == file))
        {
            if (region.End() is { } doubt) plan.Doubt(doubt);
        }
    }
}
