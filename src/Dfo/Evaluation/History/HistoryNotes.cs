using System.Text.Json;
using System.Text.Json.Serialization;
using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Evaluation.History;

/// <summary>
/// What a history's rows cannot say: the problem, the escapes and how the run ended. It is stored beside the CSV file,
/// which stays usable without it. The members' names are part of the stored format.
/// </summary>
internal sealed partial record HistoryNotes(
    int Format,
    string? Objective,
    string[] Names,
    double[] Start,
    double[] Lower,
    double[] Upper,
    double[][] Linear,
    bool[] Logarithmic,
    bool Maximize,
    int Budget,
    int[] Escapes,
    StoredResult? Result,
    int[]? Restarts = null)
{
    public static HistoryNotes Of(ProblemIdentity problem) => new(
        HistoryFormat.Version, problem.ObjectiveName, problem.Names, problem.Start,
        problem.Region.Lower, problem.Region.Upper,
        [.. problem.Region.Linear.Select(constraint =>
            (double[])[.. constraint.Row, constraint.Lower, constraint.Upper])],
        problem.Logarithmic, problem.Maximize, problem.Budget, Escapes: [], Result: null);

    public static string PathBeside(string history) => history + ".dfo.json";

    /// <summary>The notes beside a history, or null if there are none.</summary>
    /// <exception cref="ArgumentException">They are damaged, or in a newer format.</exception>
    public static HistoryNotes? Read(string history)
    {
        string path = PathBeside(history);
        if (!File.Exists(path)) return null;
        string text = TextFile.Read(path);
        try
        {
            int format = JsonSerializer.Deserialize(text, Context.Default.FormatOnly)?.Format ?? 0;
            if (format > HistoryFormat.Version)
            {
                throw new ArgumentException($"{history} is in format {format}, from a newer release; "
                    + $"this one reads format {HistoryFormat.Version}.");
            }

            var notes = JsonSerializer.Deserialize(text, Context.Default.HistoryNotes);
            return notes is { IsConsistent: true } ? notes : throw new JsonException("Its lists differ in length.");
        }
        catch (JsonException error)
        {
            throw new ArgumentException(
                $"{path} is damaged; delete it to use the history without it. {error.Message}", error);
        }
    }

    public byte[] ToBytes() => [.. JsonSerializer.SerializeToUtf8Bytes(this, Context.Default.HistoryNotes), (byte)'\n'];

    /// <summary>How this problem differs from another one, or null. The budget is not part of a problem.</summary>
    public string? DifferenceFrom(HistoryNotes other)
    {
        if (Objective is not null && other.Objective is not null && Objective != other.Objective)
            return $"its objective is {Excerpt.Quote(Objective, 300)}, not {Excerpt.Quote(other.Objective, 300)}";
        if (Maximize != other.Maximize) return Maximize ? "it maximizes" : "it minimizes";
        if (!Names.SequenceEqual(other.Names))
            return $"its variables are {Excerpt.Quote(string.Join(", ", Names), 300)}";
        if (!Logarithmic.SequenceEqual(other.Logarithmic)) return "other variables are logarithmic in it";
        if (Linear.Length != other.Linear.Length
            || Linear.Zip(other.Linear).Any(rows => !rows.First.SequenceEqual(rows.Second)))
            return "it has other linear constraints";
        return Difference("start", Start, other.Start)
            ?? Difference("lower bound", Lower, other.Lower)
            ?? Difference("upper bound", Upper, other.Upper);

        string? Difference(string what, double[] ours, double[] theirs) => Names
            .Select((name, i) => ours[i] == theirs[i]
                ? null
                : $"its {what} for {name} is {NumberText.Format(ours[i])}, not {NumberText.Format(theirs[i])}")
            .FirstOrDefault(difference => difference is not null);
    }

    private bool IsConsistent =>
        new Array[] { Start, Lower, Upper, Logarithmic, Result?.X ?? Start }.All(list => list.Length == Names.Length)
        && Names.All(name => name is not null) && Linear.All(row => row?.Length == Names.Length + 2);

    private sealed record FormatOnly(int Format);

    [JsonSourceGenerationOptions(
        WriteIndented = true, NewLine = "\n", PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true,
        Converters = [typeof(LowerCase<StopReason>), typeof(LowerCase<Verdict>)])]
    [JsonSerializable(typeof(HistoryNotes))]
    [JsonSerializable(typeof(FormatOnly))]
    private sealed partial class Context : JsonSerializerContext;

    private sealed class LowerCase<T>()
        : JsonStringEnumConverter<T>(JsonNamingPolicy.CamelCase, allowIntegerValues: false)
        where T : struct, Enum;
}
