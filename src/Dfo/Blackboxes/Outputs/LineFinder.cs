using System.Buffers;
using System.Text.Json;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Finds the outputs that have no pattern: by name, and if no name appears, by place.</summary>
internal sealed class LineFinder : LineSplitter
{
    private readonly Reading[] readings;
    private readonly bool isPlain, hasCompany;
    private readonly Dictionary<string, Reading>.AlternateLookup<ReadOnlySpan<char>> exact, anyCase;
    private readonly JsonObjects json = new();
    private readonly BareNumbers bare;
    private readonly List<double> row = [];
    private readonly ArrayBufferWriter<char> last = new();
    private long lastNumber;

    /// <param name="readings">What to find.</param>
    /// <param name="hasCompany">Whether the same text holds outputs that others find.</param>
    /// <param name="readsAllNumbers">Whether lines do not divide the bare numbers.</param>
    public LineFinder(Reading[] readings, bool hasCompany, bool readsAllNumbers)
    {
        (this.readings, this.hasCompany) = (readings, hasCompany);
        isPlain = readings[0].Output.Name is null;
        bare = new BareNumbers(readsAllNumbers);
        exact = readings.ToDictionary(NameOf).GetAlternateLookup<ReadOnlySpan<char>>();
        anyCase = readings.GroupBy(NameOf, StringComparer.OrdinalIgnoreCase).Where(group => group.Count() == 1)
            .ToDictionary(group => group.Key, group => group.First(), StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public void ForgetBareNumbers()
    {
        bare.Forget();
        last.ResetWrittenCount();
    }

    public override void End()
    {
        base.End();
        if (isPlain)
        {
            if (last.WrittenCount > 0) readings[0].Add(last.WrittenSpan, lastNumber, last.WrittenSpan);
            return;
        }

        foreach (var reading in readings.Where(reading => reading.Matches > 0)) reading.Output.WasNamed = true;

        // Beside named numbers only a list can be meant by its place. And a program that has named an output before has
        // failed if it does not now, whatever numbers its log happens to end with.
        bool namesAny = Array.Exists(readings, reading => reading.Output.WasNamed);
        var absent = Array.FindAll(readings, reading =>
            reading is { WantsMore: true, Output.WasNamed: false } && (!namesAny || reading.Output.Count is not null));
        bool areLists = Array.TrueForAll(absent, reading => reading.Output.Count is not null);
        if (absent.Length > 0) bare.Share(absent, wordsMayFollow: areLists && (namesAny || hasCompany));
    }

    protected override void Read(ReadOnlySpan<char> line, long number)
    {
        if (isPlain)
        {
            if (line.IsEmpty) return;
            last.ResetWrittenCount();
            last.Write(line);
            lastNumber = number;
            return;
        }

        using var document = json.Add(line, number);
        bool isNamed = document is not null ? ReadObject(document.RootElement) : ReadNamed(line, number);
        if (!isNamed) bare.Add(line, number);
    }

    private static string NameOf(Reading reading) => reading.Output.Name ?? "";

    private static string TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    private Reading? Find(ReadOnlySpan<char> name) =>
        exact.TryGetValue(name, out var reading) || anyCase.TryGetValue(name, out reading) ? reading : null;

    private bool ReadNamed(ReadOnlySpan<char> line, long number)
    {
        bool isNamed = false;
        for (var pair = new NamedPairs(line); pair.MoveNext();)
        {
            if (Find(pair.Name) is { } reading) isNamed |= ReadPair(reading, pair, line, number);
        }

        return isNamed;
    }

    private bool ReadPair(Reading reading, NamedPairs pair, ReadOnlySpan<char> line, long number)
    {
        var rest = pair.Value;
        bool isList = rest is ['[', ..] || reading.Output.Count > 1;
        if (isList && NumberRow.TrySplit(rest, row) && (rest[0] == '[' || row.Count >= reading.Output.Count))
        {
            if (StartList(reading, row.Count))
            {
                foreach (double value in row) reading.Add(value, number, line);
            }

            return true;
        }

        // A name that comes again without a number must not leave its earlier value standing.
        var text = PrintedNumber.Leading(rest);
        if (!text.IsEmpty) reading.Add(text, number, line, rest[text.Length..]);
        else if (reading.Matches > 0 && !pair.IsRemark) reading.Add(rest.IsEmpty ? line : rest, number, line);
        return !text.IsEmpty;
    }

    /// <summary>A whole list replaces an earlier one. Returns false if a list cannot be what was meant.</summary>
    private static bool StartList(Reading reading, int count)
    {
        reading.Clear();
        if (reading.Output.Take == Reduction.Last && count > 1)
            reading.Fail($"{reading.Output.Name} is a list of {count} numbers (say which to take, or take all)");
        return reading.WantsMore;
    }

    /// <summary>A name counts at the outermost level that has it, and there it must be the only one.</summary>
    private bool ReadObject(JsonElement root)
    {
        var settled = new HashSet<Reading>();
        for (JsonProperty[] level = [.. root.EnumerateObject()]; level.Length > 0;)
        {
            var members = level.Where(member => member.Value.ValueKind != JsonValueKind.Object);
            foreach (var group in members.GroupBy(member => Find(member.Name)))
            {
                if (group.Key is { } reading && settled.Add(reading)) ReadMembers(reading, [.. group]);
            }

            level = [.. level.Where(member => member.Value.ValueKind == JsonValueKind.Object)
                .SelectMany(member => member.Value.EnumerateObject())];
        }

        return settled.Count > 0;
    }

    private void ReadMembers(Reading reading, JsonProperty[] members)
    {
        if (Array.FindAll(members, member => member.Name == reading.Output.Name) is [_, ..] spelled) members = spelled;
        if (members.Length > 1 && reading.Output.Take == Reduction.Last)
        {
            reading.Fail($"the JSON object has {members.Length} members named {reading.Output.Name}");
            return;
        }

        foreach (var member in members)
        {
            string shown = reading.KeepsLines ? member.ToString() : "";
            if (member.Value.ValueKind != JsonValueKind.Array) reading.Add(TextOf(member.Value), json.Line, shown);
            else if (StartList(reading, member.Value.GetArrayLength()))
            {
                foreach (var item in member.Value.EnumerateArray()) reading.Add(TextOf(item), json.Line, shown);
            }
        }
    }
}
