using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>One output in one evaluation: what its matches come to so far, and where they stand.</summary>
internal sealed class Reading(OutputRule output, bool keepsLines)
{
    private readonly List<double> values = [];
    private string? notNumber, fault, unit;

    public OutputRule Output => output;

    /// <summary>Whether a person will want to see the line.</summary>
    public bool KeepsLines => keepsLines;

    public long Matches { get; private set; }

    /// <summary>The line of the match that decides, or of the first of those that do.</summary>
    public long Line { get; private set; }

    public string LineText { get; private set; } = "";

    /// <summary>Lines that look like what was sought, if it was not found and a person asked.</summary>
    public IReadOnlyList<(long Line, string Text)> Nearest { get; set; } = [];

    /// <summary>Whether 0 stands for an unused value that was not finite, which a run cannot hold.</summary>
    public bool IsStandIn { get; private set; }

    public bool WantsMore => fault is null && (output.Take != Reduction.First || Matches == 0);

    /// <summary>Whether the text gave numbers as it should, finite or not.</summary>
    public bool IsComplete => Incomplete is null;

    public double[] Values =>
        output.Take == Reduction.Mean ? [values[0] / Matches]
        : HasSkippedRows ? [.. values.Where((_, i) => Array.BinarySearch(output.Skipped, i) < 0)]
        : [.. values];

    /// <summary>What is wrong, in words that follow "but", or null.</summary>
    public string? Fault
    {
        get
        {
            if (Incomplete is { } incomplete) return incomplete;
            double[] values = Values;
            int index = Array.FindIndex(values, value => !double.IsFinite(value));
            if (index < 0) return null;
            string subject = output.IsList ? $"number {index + 1} of {output.Name}" : output.Name ?? "the value";
            return $"{subject} is {NumberText.Format(values[index])}";
        }
    }

    private bool HasSkippedRows => output.Skipped.Length > 0 && values.Count == output.Count + output.Skipped.Length;

    private string? Incomplete => fault ?? notNumber ?? (
        Matches == 0 ? output.Missing
        : output.Count is { } count && values.Count != count && !HasSkippedRows
            ? $"{output.Name} has {values.Count} numbers, not {count}"
            : null);

    public void Fail(string reason) => fault ??= reason;

    public void Clear()
    {
        values.Clear();
        (Matches, notNumber, fault, unit) = (0, null, null, null);
    }

    /// <summary>Takes the text of a match, and what follows it on its line, where its unit may stand.</summary>
    public void Add(ReadOnlySpan<char> text, long line, ReadOnlySpan<char> lineText, ReadOnlySpan<char> rest = default)
    {
        if (!WantsMore) return;
        bool isNumber = PrintedNumber.TryParse(text, out double value);
        bool isFirstFault = !isNumber && (notNumber is null || output.Take == Reduction.Last);
        Add(value, line, lineText);
        if (isNumber) NoteUnit(PrintedUnit.At(rest), line);
        if (!isFirstFault) return;

        string found = text[..Math.Min(text.Length, 100)].ToString();
        string owner = output.Name is null ? "" : $", for {output.Name} on line {line},";
        notNumber = $"{Excerpt.Quote(found)}{owner} is not one number{PrintedNumber.Hint(found)}";
    }

    /// <summary>Call this once the text has ended. It holds the output to the unit that it first had.</summary>
    public void ConfirmUnit()
    {
        if (unit is not null && IsComplete && output.FirstUnit(unit) is var first && PrintedUnit.Clash(first, unit))
            Fail(UnitFault(unit, Line, $"{first} in an earlier evaluation"));
    }

    public void Add(double value, long line, ReadOnlySpan<char> lineText)
    {
        if (!WantsMore) return;
        if (output.Take == Reduction.Last) notNumber = null;
        if (output.IsUnused && !double.IsFinite(value)) (value, IsStandIn) = (0, true);
        if (output.Take == Reduction.MaxAbs) value = Math.Abs(value);

        // A NaN wins every comparison, since the greatest of the other values would pass for the answer.
        bool decides = ++Matches == 1 || output.Take switch
        {
            Reduction.Last => true,
            Reduction.Max or Reduction.MaxAbs => value > values[0] || double.IsNaN(value),
            Reduction.Min => value < values[0] || double.IsNaN(value),
            _ => false,
        };
        if (decides)
        {
            values.Clear();
            values.Add(value);
            (Line, LineText) = (line, keepsLines ? lineText[..Math.Min(lineText.Length, 240)].Trim().ToString() : "");
        }
        else if (output.Take is Reduction.Sum or Reduction.Mean) values[0] += value;
        else if (output.Take == Reduction.All) values.Add(value);
        if (values.Count > OutputRule.MaxCount) Fail($"{output.Name} has more than {OutputRule.MaxCount} numbers");
    }

    private void NoteUnit(string? found, long line)
    {
        if (output.Take != Reduction.Last && unit is not null && found is not null && PrintedUnit.Clash(unit, found))
            Fail(UnitFault(found, line, $"{unit} before"));
        unit = output.Take == Reduction.Last ? found : unit ?? found;
    }

    private string UnitFault(string found, long line, string other) =>
        $"{output.Name ?? "the value"} is in {found} on line {line}, and was in {other} (print it in one unit)";
}
