using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Blackboxes;
using Dfo.Blackboxes.Outputs;
using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>A program's outputs, as flags and problem files declare them.</summary>
internal static partial class OutputDeclarations
{
    private const string Prediction = "prediction";
    private static readonly string[] Keys = ["pattern", "file", "take", "after", "before", "unit"];

    /// <summary>The key <c>outputs</c>: a list of names, a count, or a table that says how to find each.</summary>
    public static ProgramOutput[] Read(TomlEntry entry)
    {
        if (entry.IsTable ? entry.Entries is [] : entry is { IsList: true, Items: [] })
            throw entry.Needs("at least one output");
        if (entry.IsTable) return [.. entry.Entries.Select(ReadOne)];
        string names = entry.IsList ? string.Join(',', entry.Items.Select(item => item.Text)) : entry.Word;
        try
        {
            return Named(names, []);
        }
        catch (ArgumentException error)
        {
            throw entry.Fault(error.Message.TrimStart('-'));
        }
    }

    /// <summary>The units that the key <c>outputs</c> gives.</summary>
    public static IEnumerable<KeyValuePair<string, string>> Units(TomlEntry? entry) =>
        (entry is { IsTable: true } ? entry.Entries : []).Where(output => output["unit"] is not null)
            .Select(output => KeyValuePair.Create(Declare(output.Key).Name, output["unit"]!.Text));

    /// <summary>
    /// A count, or names such as mass,stress[12],strain[]. One that the problem file has too is found as it says.
    /// </summary>
    public static ProgramOutput[] Named(string names, ProgramOutput[] filed)
    {
        if (!NumberText.TryParse(names, out double count) || !double.IsFinite(count))
            return [.. names.Split(',', StringSplitOptions.TrimEntries).Select(Declared)];
        return double.IsInteger(count) && count is >= 1 and <= OutputPlan.MaxOutputs
            ? [.. Enumerable.Range(1, (int)count).Select(i => Declared($"y{i}"))]
            : throw new ArgumentException($"--outputs needs names, or a count from 1 to {OutputPlan.MaxOutputs}.");

        ProgramOutput Declared(string name) => Array.Find(filed, output => output.Name == name) ?? Declare(name);
    }

    /// <summary>Each NAME=REGEX gives a pattern to the output of that name, or adds one.</summary>
    public static ProgramOutput[] WithPicks(ProgramOutput[] outputs, string[] picks)
    {
        List<ProgramOutput> all = [.. outputs];
        var seen = new HashSet<string>();
        foreach (string pick in picks)
        {
            if (pick.Split('=', 2) is not [var name, var pattern])
                throw new ArgumentException($"--pick needs NAME=REGEX, not {Excerpt.Quote(pick)}.");
            var picked = Declare(name.Trim()) with { Pattern = pattern };
            if (!seen.Add(picked.Name))
                throw new ArgumentException($"--pick names {Excerpt.Quote(picked.Name)} twice.");
            int index = all.FindIndex(output => output.Name == picked.Name);
            if (index < 0) all.Add(picked);
            else all[index] = picked.Take == Take.All ? picked : all[index] with { Pattern = pattern };
        }

        return [.. all];
    }

    /// <summary>The same program, with a prediction for each row of a fit's data among its outputs.</summary>
    /// <param name="options">The program as the flags give it.</param>
    /// <param name="rows">How many rows of the data are used.</param>
    /// <param name="along">Their places on the grid of a table that the program prints, if it does.</param>
    /// <param name="columns">That table's grid and prediction, counted from 1.</param>
    /// <param name="skipped">Where, counted from 0, the file has rows that are not used.</param>
    public static ExternalProgramOptions WithPrediction(
        ExternalProgramOptions options, int rows, double[]? along = null, (int, int)? columns = null,
        int[]? skipped = null)
    {
        List<ProgramOutput> outputs = [.. options.Outputs ?? []];
        skipped = along is null ? skipped ?? [] : [];
        int index = outputs.FindIndex(output => output.Name == Prediction);
        if (index < 0 && along is null)
        {
            // A lone list, or as many outputs as rows, can only be meant as the predictions.
            if (outputs is [{ Take: Take.All } list])
                return options with { Outputs = [list with { Count = rows, Skipped = skipped }] };
            if (outputs.Count == rows && outputs.TrueForAll(output => output.Take != Take.All)) return options;
        }

        bool areCounted = outputs.Index().All(pair => pair.Item == new ProgramOutput($"y{pair.Index + 1}"));
        if (outputs.Count > 0 && areCounted)
        {
            if (along is not null || outputs.Count != rows + skipped.Length)
            {
                throw new ArgumentException($"--outputs {outputs.Count} does not fit the data, which has {rows} rows. "
                    + "Leave it out: the data says how many predictions there are.");
            }

            outputs.Clear();
        }

        if (index < 0) outputs.Insert(index = 0, Prediction);
        outputs[index] = outputs[index] with { Count = rows, Along = along, Columns = columns, Skipped = skipped };
        return options with { Outputs = outputs };
    }

    private static ProgramOutput Declare(string name) => ListName().Match(name) is { Success: true } list
        ? new ProgramOutput(list.Groups[1].Value)
        {
            Take = Take.All,
            Count = list.Groups[2].Length > 0 ? int.Parse(list.Groups[2].Value, CultureInfo.InvariantCulture) : null,
        }
        : new ProgramOutput(name);

    private static ProgramOutput ReadOne(TomlEntry entry)
    {
        if (!entry.IsTable)
        {
            throw entry.Needs(
                @"a table such as { pattern = 'gain = (\S+)' }, or if it is a setting, a place above the first table");
        }

        entry.RefuseUnknownKeys(Keys, _ => $"An output has {string.Join(", ", Keys)}.");
        var output = Declare(entry.Key);
        output = output with
        {
            Pattern = entry["pattern"]?.Text,
            File = entry["file"]?.Text,
            After = entry["after"]?.Text,
            Before = entry["before"]?.Text,
            Take = entry["take"] is { } take ? ReadTake(take) : output.Take,
        };
        try
        {
            // The program checks this too, but cannot name the line.
            _ = OutputRules.Of(output);
            return output;
        }
        catch (ArgumentException error)
        {
            throw entry.Fault(error.Message);
        }
    }

    private static Take ReadTake(TomlEntry entry)
    {
        var takes = Enum.GetValues<Take>().ToDictionary(take => Words.Of(take), StringComparer.OrdinalIgnoreCase);
        return takes.TryGetValue(entry.Text, out var take) ? take : throw entry.Fault(
            $"'take' is one of {string.Join(", ", takes.Keys)}.{Suggestion.For(entry.Text, takes.Keys)}");
    }

    [GeneratedRegex(@"^(.+)\[([0-9]{0,9})\]$")]
    private static partial Regex ListName();
}
