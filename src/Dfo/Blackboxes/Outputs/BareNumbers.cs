using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>The unnamed numbers that end a text: those of its last line, or one on each of its last lines.</summary>
/// <param name="takesAll">
/// As in NOMAD: the first line if it holds every output, and else all numbers, however the lines divide them.
/// </param>
internal sealed class BareNumbers(bool takesAll)
{
    private readonly List<double> row = [];
    private readonly List<(double Value, long Line)> run = [];
    private readonly char[] lastWords = new char[80];
    private int wordsLength, sinceBlank;
    private long dropped;
    private (string Text, long Line)? first;
    private bool isColumn, afterBlank;

    /// <summary>Whether words have followed the numbers.</summary>
    private bool IsClosed => wordsLength > 0;

    public void Forget()
    {
        run.Clear();
        (dropped, wordsLength, sinceBlank, isColumn) = (0, 0, 0, false);
    }

    public void Add(ReadOnlySpan<char> line, long number)
    {
        if (line.IsEmpty)
        {
            afterBlank = true;
            return;
        }

        if (takesAll) first ??= (line.ToString(), number);
        bool isNumbers = NumberRow.TrySplit(line, row);
        if (isNumbers && (IsClosed || !takesAll && (row.Count > 1 || !isColumn))) Forget();
        if (!isNumbers)
        {
            line[..(wordsLength = Math.Min(line.Length, lastWords.Length))].CopyTo(lastWords);
            return;
        }

        sinceBlank = (afterBlank ? 0 : sinceBlank) + row.Count;
        (isColumn, afterBlank) = (row.Count == 1, false);
        foreach (double value in row) run.Add((value, number));
        if (run.Count <= 2 * OutputRule.MaxCount) return;
        dropped += run.Count - OutputRule.MaxCount;
        run.RemoveRange(0, run.Count - OutputRule.MaxCount);
        sinceBlank = Math.Min(sinceBlank, run.Count + 1);
    }

    /// <summary>Hands the numbers out in order, or fails every reading with the reason why they do not fit.</summary>
    /// <param name="readings">The outputs that have no other source.</param>
    /// <param name="wordsMayFollow">Whether the numbers need not end the text, as when other outputs follow.</param>
    public void Share(Reading[] readings, bool wordsMayFollow)
    {
        if (TryFirstLine(readings)) return;
        if (IsClosed && !wordsMayFollow) run.Clear();
        int[] counts = Counts(readings);
        int needed = counts.Sum();

        // One number may follow a log of others, as it may for a program that declares no outputs.
        bool isEnd = isColumn && !takesAll && (needed == 1 || sinceBlank == needed) && run.Count >= needed;
        if (!isEnd && (run.Count != needed || dropped > 0))
        {
            string fault = Misfit(readings, counts);
            foreach (var reading in readings) reading.Fail(fault);
            return;
        }

        int next = run.Count - needed;
        foreach (var (reading, count) in readings.Zip(counts))
        {
            for (int end = next + count; next < end; next++) reading.Add(run[next].Value, run[next].Line, "");
        }
    }

    /// <summary>An output that nothing uses may be any word.</summary>
    private bool TryFirstLine(Reading[] readings)
    {
        if (first is not var (text, line)) return false;
        string[] words = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words.Length != readings.Length) return false;
        var values = Array.ConvertAll(words, word => PrintedNumber.TryParse(word, out double x) ? x : (double?)null);
        if (readings.Where((reading, k) => values[k] is null && !reading.Output.IsUnused).Any()) return false;
        foreach (var (reading, value) in readings.Zip(values)) reading.Add(value ?? double.NaN, line, text);
        return true;
    }

    /// <summary>The first output that can take any number of matches gets what the others leave.</summary>
    private int[] Counts(Reading[] readings)
    {
        int[] counts = [.. readings.Select(reading => reading.Output.Count ?? 1)];
        int spare = run.Count - counts.Sum();
        int open = Array.FindIndex(readings, reading => spare > 0 && reading.Output switch
        {
            { Count: null, Take: not Reduction.Last } => true,
            var output => output.Skipped.Length == spare,
        });
        if (open >= 0) counts[open] += spare;
        return counts;
    }

    private string Misfit(Reading[] readings, int[] counts)
    {
        string names = string.Join(", ", readings.Take(5).Select(reading => reading.Output.Name))
            + (readings.Length > 5 ? ", …" : "");
        if (run.Count == 0)
        {
            string words = new(lastWords, 0, wordsLength);
            string last = words is "" ? "there are no numbers"
                : $"the last line, {Excerpt.Quote(words)}, is not numbers"
                    + (NumberRow.HasDecimalCommas(words) ? " with decimal points" : "");
            return readings is [{ Output.IsList: true }]
                ? $"{last} (print {names} as bare numbers at the end, or give a pattern)"
                : $"no line names {names}, and {last}";
        }

        long found = run.Count + dropped, needed = counts.Sum();
        string place = takesAll ? "the output has" : isColumn ? "the output ends with" : "the last line has";
        string start = $"{place} {found} number{(found == 1 ? "" : "s")} for the {needed} of {names}";
        if (found > needed)
            return $"{start}: {NumberText.Format(run[(int)Math.Min(needed, run.Count - 1)].Value)} is surplus";
        int lacking = 0;
        for (long given = counts[0]; given <= found;) given += counts[++lacking];
        return readings[lacking].Output.IsList ? start : $"{start}: {readings[lacking].Output.Name} is missing";
    }
}
