using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Cli.Input.Nomad;

/// <summary>What a NOMAD parameter file says about the variables.</summary>
internal sealed class NomadVariables
{
    public static readonly string[] Keys =
        ["DIMENSION", "X0", "LOWER_BOUND", "UPPER_BOUND", "BB_INPUT_TYPE", "GRANULARITY", "FIXED_VARIABLE"];

    private readonly ILookup<string, NomadLine> lines;
    private readonly Func<NomadLine, string> pathOf;

    public NomadVariables(NomadLine dimension, ILookup<string, NomadLine> lines, Func<NomadLine, string> pathOf)
    {
        (this.lines, this.pathOf) = (lines, pathOf);
        Count = dimension.Count is { } n and <= Problem.MostVariables
            ? n
            : throw dimension.Needs($"a number from 1 to the limit of {Problem.MostVariables}");
    }

    public int Count { get; }

    /// <summary>The cache that X0 names, if it names one.</summary>
    public string? StartCache { get; private set; }

    /// <summary>Without X0, the start is the best known point, or else the middle of the bounds.</summary>
    public ProblemDescription Describe(Func<double[]?> bestKnown, Action<string> warn)
    {
        double[] lower = Numbers("LOWER_BOUND", double.NegativeInfinity);
        double[] upper = Numbers("UPPER_BOUND", double.PositiveInfinity);
        double[] steps = Numbers("GRANULARITY", 0);
        if (steps.Min() < 0) throw lines["GRANULARITY"].First().Needs("numbers that are not negative");
        ApplyTypes(lower, upper, steps);

        double[] start = Start(warn) ?? bestKnown() ?? Middle(lower, upper, warn);
        foreach (var (i, value) in lines["FIXED_VARIABLE"].SelectMany(line => Fixed(line, start)))
            (start[i], lower[i], upper[i], steps[i]) = (value, value, value, 0);
        return new ProblemDescription
        {
            Names = Titles.Numbered(Count),
            Start = start,
            Lower = lower,
            Upper = upper,
            Allowed = [.. steps.Select(step =>
                step == 0 ? null : step == 1 ? AllowedValues.Integers : AllowedValues.Multiples(step))],
        };
    }

    private static double[] Middle(double[] lower, double[] upper, Action<string> warn)
    {
        double[] middle =
            [.. lower.Zip(upper, (low, high) => double.IsFinite(high - low) ? low / 2 + high / 2 : double.NaN)];
        if (!middle.Any(double.IsNaN)) warn("there is no X0, so the default start is the middle of the bounds.");
        return middle;
    }

    private void ApplyTypes(double[] lower, double[] upper, double[] steps)
    {
        char[] types = new char[Count];
        foreach (var line in lines["BB_INPUT_TYPE"])
        {
            foreach (var (i, word) in line.Assignments(Count))
            {
                types[i] = word.ToUpperInvariant() switch
                {
                    "R" or "REAL" or "I" or "INT" or "INTEGER" or "B" or "BIN" or "BINARY" =>
                        char.ToUpperInvariant(word[0]),
                    "C" or "CAT" or "CATEGORICAL" =>
                        throw line.Fault("categorical variables (C in BB_INPUT_TYPE) are not supported"),
                    _ => throw line.Needs($"the types R, I or B, not {Excerpt.Quote(word)}"),
                };
            }
        }

        for (int i = 0; i < Count; i++)
        {
            if (types[i] == 'B') (lower[i], upper[i], steps[i]) = (Math.Max(lower[i], 0), Math.Min(upper[i], 1), 1);
            if (types[i] == 'I' && steps[i] <= 1) steps[i] = 1;
            if (types[i] == 'I' && !double.IsInteger(steps[i]))
                throw lines["GRANULARITY"].First().Needs($"a whole number for the integer variable {i}");
        }
    }

    private double[] Numbers(string key, double missing)
    {
        double[] values = [.. Enumerable.Repeat(missing, Count)];
        foreach (var (i, value) in lines[key].SelectMany(Values)) values[i] = double.IsNaN(value) ? missing : value;
        return values;
    }

    private IEnumerable<(int Index, double Value)> Values(NomadLine line)
    {
        if (line.Words is not [var word] || word.StartsWith('*'))
            return line.Assignments(Count).Select(pair => (pair.Index, line.Value(pair.Word)));
        if (NumberText.TryParse(word, out _)) return Enumerable.Repeat(line.Value(word), Count).Index();
        return InFile(line, TextFile.Read(FileOf(line))) is [var only]
            ? only.Index()
            : throw line.Needs($"a file of {Count} numbers");
    }

    private string FileOf(NomadLine line) => pathOf(line) is var path && File.Exists(path)
        ? path
        : throw line.Needs($"values or a file, and there is no file {Excerpt.Quote(path, 200)}");

    private double[][] InFile(NomadLine line, string text)
    {
        double[] values = [.. text.Split('\n').SelectMany(row => row.Split('#')[0].Replace('(', ' ').Replace(')', ' ')
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).Select(line.Value)];
        return values.Length > 0 && values.Length % Count == 0
            ? [.. values.Chunk(Count)]
            : throw line.Fault($"{Excerpt.Quote(line.Word, 200)} holds {values.Length} numbers for {Count} variables");
    }

    private IEnumerable<(int Index, double Value)> Fixed(NomadLine line, double[] start) =>
        line.Words is [var word] && line.Indices(word, Count) is { } indices
            ? indices.Select(i => (i, start[i]))
            : Values(line).Where(pair => !double.IsNaN(pair.Value));

    private double[]? Start(Action<string> warn)
    {
        List<double[]> whole = [];
        SortedDictionary<int, double[]> pieced = [];
        foreach (var line in lines["X0"])
        {
            if (line.Words is [var word] && !word.StartsWith('*') && !NumberText.TryParse(word, out _))
            {
                string text = NomadPoints.ReadText(FileOf(line));
                if (NomadPoints.IsCache(text)) StartCache = pathOf(line);
                else whole.AddRange(InFile(line, text));
            }
            else if (line.Vector is not null) whole.Add([.. Values(line).Select(pair => pair.Value)]);
            else Piece(line, pieced);
        }

        double[][] starts = [.. whole, .. pieced.Values];
        if (starts.Length > 1) warn($"X0 gives {starts.Length} points, of which only the first is used; see --starts.");
        return starts.FirstOrDefault();
    }

    /// <summary>"X0 0-2 5" sets part of the first point, and "X0 1 0-2 5" part of the second.</summary>
    private void Piece(NomadLine line, SortedDictionary<int, double[]> points)
    {
        int point = 0;
        if (line.Words.Length >= 3 && line.Indices(line.Words[0], 1000)?.ToArray() is [var index])
            (point, line) = (index, line with { Words = line.Words[1..] });
        points.TryAdd(point, [.. Enumerable.Repeat(double.NaN, Count)]);
        foreach (var (i, value) in Values(line)) points[point][i] = value;
    }
}
