using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Cli.Input.Nomad;

/// <summary>Reads the points that NOMAD has paid for, from its cache file or its history file.</summary>
internal static partial class NomadPoints
{
    public const string BinaryAdvice =
        "NOMAD 3's cache is binary; give that run's HISTORY_FILE to --warm-start instead.";

    // NOMAD 3 takes this for infinity, and blackboxes print it when they fail.
    private const double Infinite = 1e20;

    public static bool IsCache(string text) => CacheStart().IsMatch(text.AsSpan(0, Math.Min(text.Length, 1 << 16)));

    /// <summary>A history has no titles: its first line starts with a number and a space.</summary>
    public static bool IsHistory(string text) =>
        Lines(text).FirstOrDefault().Text is { } first && Words(first) is [var word, ..] && IsValue(word, out _);

    /// <summary>Whether the file is no text, as NOMAD 3's cache is not.</summary>
    public static bool IsBinary(string path) => File.Exists(path) && TextFile.ReadBytes(path) is var bytes
        && TextFile.EncodingOf(bytes).GetString(bytes).TrimEnd('\0').Contains('\0');

    public static string ReadText(string path) =>
        IsBinary(path) ? throw new ArgumentException($"{path} is not text. {BinaryAdvice}") : TextFile.Read(path);

    /// <summary>The output types that a cache declares, or null.</summary>
    public static string[]? OutputTypes(string text) => Lines(text).Take(5).Select(line => Words(line.Text))
        .FirstOrDefault(words => words is ["BB_OUTPUT_TYPE", ..])?[1..];

    /// <summary>Each point with its m outputs, which are null where the evaluation failed.</summary>
    public static List<(double[] X, double[]? Outputs)> Parse(
        string text, string source, int n, int m, Predicate<int>? isUnused = null)
    {
        bool isCache = IsCache(text);
        List<(double[] X, double[]? Outputs)> points = [];
        List<ArgumentException> misfits = [];
        foreach (var (number, line) in Lines(text))
        {
            string[] words = Words(line);
            if (isCache && words is ["CACHE_HITS" or "BB_OUTPUT_TYPE", ..]) continue;
            string[] x = [.. words.Take(n)], outputs = [.. words.Skip(n)];
            if (isCache)
            {
                var entry = CacheEntry().Match(line);
                if (!entry.Success) throw Fault("it is not a point in brackets followed by its status and outputs");
                string status = entry.Groups["status"].Value;
                if (status is not ("OK" or "FAILED" or "ERROR")) continue;
                (x, outputs) = (Words(entry.Groups["x"].Value), status == "OK" ? Words(entry.Groups["y"].Value) : []);
            }

            // A history holds the line as the program printed it, which after a failure may be anything.
            double[] point = Values(x);
            double[] values = Array.ConvertAll(outputs, word => IsValue(word, out double value) ? value : double.NaN);
            if (point.Length != n || !point.All(double.IsFinite))
                throw Fault($"it does not hold a point of {n} numbers");
            if (values.Length == m && isUnused is not null)
                values = [.. values.Select((value, k) => !double.IsFinite(value) && isUnused(k) ? 0 : value)];
            bool failed = !values.All(double.IsFinite) || values.All(value => value >= Infinite);
            if (!failed && values.Length != m)
                misfits.Add(Fault($"it has {values.Length} outputs, but the problem has {m}"));
            points.Add((point, failed || values.Length != m ? null : values));

            ArgumentException Fault(string cause) => new($"{source}, line {number}: {cause}.");

            double[] Values(string[] cells) => Array.ConvertAll(cells, cell =>
                IsValue(cell, out double value) ? value : throw Fault($"{Excerpt.Quote(cell)} is not a number"));
        }

        // A few lines of another length are failures. Where they are the rule, the file is of another problem.
        if (misfits.Count > points.Count(point => point.Outputs is not null)) throw misfits[0];
        return isCache || points.Exists(point => point.Outputs is not null)
            ? points
            : throw new ArgumentException($"{source} has no line with {n} variables followed by {m} outputs.");
    }

    private static bool IsValue(string word, out double value) =>
        NumberText.TryParse(word == "-" ? "nan" : word, out value);

    private static IEnumerable<(int Number, string Text)> Lines(string text) => text.Split('\n')
        .Select((line, index) => (Number: index + 1, Text: line.Split('#')[0].Trim()))
        .Where(line => line.Text.Length > 0);

    private static string[] Words(string text) =>
        text.Replace('(', ' ').Replace(')', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(@"^[^\S\n]*(CACHE_HITS\s|BB_OUTPUT_TYPE\s|\([^()\n]*\)\s*(BB_)?EVAL_)", RegexOptions.Multiline)]
    private static partial Regex CacheStart();

    [GeneratedRegex(@"^\((?<x>[^()]*)\)\s*(?:$|(?:BB_)?EVAL_(?<status>\w+)\s*\((?<y>[^()]*)\))")]
    private static partial Regex CacheEntry();
}
