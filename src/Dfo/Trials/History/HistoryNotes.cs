using System.Text.Json;
using System.Text.Json.Serialization;
using Dfo.Curvature;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Trials.History;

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
    int[]? Restarts = null,
    StoredGoal? Goal = null)
{
    /// <summary>The outputs that have columns, as <see cref="HistoryColumns"/> names them; null in format 1.</summary>
    public string[]? Outputs { get; init; }

    /// <summary>The digest of each file that decides the values, by its name; null if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, string>? Files { get; init; }

    /// <summary>The unit of each variable and output that has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, string>? Units { get; init; }

    /// <summary>The labels and properties of each variable that is a choice.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, Catalogue>? Choices { get; init; }

    /// <summary>How many of the names are variables. With cases, the last is the column of each run's case.</summary>
    internal int Variables => Names.Length - (Goal?.Cases is not null && Names is [.., CaseTable.Column] ? 1 : 0);

    public static HistoryNotes Of(ProblemIdentity problem, HistoryColumns columns) => new(
        columns.Format, problem.ObjectiveName, problem.Names, problem.Start,
        problem.Region.Lower, problem.Region.Upper,
        [.. problem.Region.Linear.Select(constraint =>
            (double[])[.. constraint.Row, constraint.Lower, constraint.Upper])],
        problem.Logarithmic, problem.Maximize, problem.Budget, Escapes: [], Result: null,
        Goal: problem.Goal is { } goal ? StoredGoal.Of(goal.Statement) : null)
    {
        Outputs = columns.Outputs,
        Choices = columns.Labels.ByName(columns.Names),
        Files = problem.Files?.Digests() is { Count: > 0 } digests ? digests : null,
        Units = problem.Units is { Count: > 0 } units ? new(units) : null,
    };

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
            if (format > HistoryFormat.Newest)
            {
                throw new ArgumentException($"{history} is in format {format}, from a newer release; "
                    + $"this one reads formats up to {HistoryFormat.Newest}.");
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

    /// <summary>The choices, as options take them.</summary>
    public AllowedValues?[] Allowed() => Array.ConvertAll(
        Names, name => Choices?.GetValueOrDefault(name) is { } own ? AllowedValues.Among(own) : null);

    public byte[] ToBytes() => [.. JsonSerializer.SerializeToUtf8Bytes(this, Context.Default.HistoryNotes), (byte)'\n'];

    /// <summary>
    /// How this problem differs from another one, or null. The budget is not part of a problem. Nor, where the outputs
    /// are stored, is what is asked of them.
    /// </summary>
    public string? DifferenceFrom(HistoryNotes other)
    {
        if (Objective is not null && other.Objective is not null && Objective != other.Objective)
            return $"its objective is {Excerpt.Quote(Objective, 300)}, not {Excerpt.Quote(other.Objective, 300)}";
        if (other.Format == 1 && Maximize != other.Maximize) return Maximize ? "it maximizes" : "it minimizes";
        if (!Names.SequenceEqual(other.Names))
            return $"its variables are {Excerpt.Quote(string.Join(", ", Names), 300)}";
        if (Array.Find(Names, name => !KeepsLabels(name, other)) is { } choice)
        {
            return Choices?.GetValueOrDefault(choice) is { } own
                ? $"its labels for {choice} are {Excerpt.Quote(string.Join(", ", own.Labels), 300)}, in that order"
                : $"{choice} is no choice in it";
        }

        if (Variables < Names.Length && !KeepsConditions(other.Goal?.Cases)) return "its cases have other conditions";
        if (!Logarithmic.SequenceEqual(other.Logarithmic)) return "other variables are logarithmic in it";
        bool hasSameRows = Linear.Length == other.Linear.Length
            && Linear.Zip(other.Linear).All(rows => rows.First.SequenceEqual(rows.Second));
        string? start = Difference("start", Start, other.Start), limits = !hasSameRows
            ? "it has other linear constraints"
            : Difference("lower bound", Lower, other.Lower) ?? Difference("upper bound", Upper, other.Upper);

        // New limits may need a new start.
        return other.Format == 1 ? start ?? limits : limits is null ? start : null;

        string? Difference(string what, double[] ours, double[] theirs) => Names
            .Select((name, i) => ours[i] == theirs[i]
                ? null
                : $"its {what} for {name} is {NumberText.Format(ours[i])}, not {NumberText.Format(theirs[i])}")
            .FirstOrDefault(difference => difference is not null);
    }

    /// <summary>Labels may be added at the end, which leaves every stored index its meaning.</summary>
    private bool KeepsLabels(string name, HistoryNotes other) =>
        (Choices?.GetValueOrDefault(name), other.Choices?.GetValueOrDefault(name)) is var (ours, theirs)
        && (ours is null ? theirs is null : theirs?.Labels.Take(ours.Labels.Length).SequenceEqual(ours.Labels) == true);

    private bool KeepsConditions(CaseTable? other) => Goal!.Cases!.Conditions.Properties is var ours
        && other?.Conditions.Properties is { } theirs && ours.Keys.SequenceEqual(theirs.Keys)
        && ours.All(pair => theirs[pair.Key].Take(pair.Value.Length).SequenceEqual(pair.Value));

    private bool IsConsistent =>
        (Choices ?? [])
            .Values.All(own => own?.Properties.Values.All(list => list?.Length == own.Labels.Length) == true) &&
        new Array[] { Start, Lower, Upper, Logarithmic }.All(list => list.Length == Names.Length)
        && Result?.Fits(Variables) != false && !(Outputs ?? []).Contains(null)
        && Names.All(name => name is not null) && Linear.All(row => row?.Length == Names.Length + 2);

    private sealed record FormatOnly(int Format);

    [JsonSourceGenerationOptions(
        WriteIndented = true, NewLine = "\n", PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true,
        Converters = [typeof(LowerCase<StopReason>), typeof(LowerCase<Verdict>), typeof(LowerCase<Loss>),
            typeof(LowerCase<Refinement>)])]
    [JsonSerializable(typeof(HistoryNotes))]
    [JsonSerializable(typeof(FormatOnly))]
    private sealed partial class Context : JsonSerializerContext;

    private sealed class LowerCase<T>()
        : JsonStringEnumConverter<T>(JsonNamingPolicy.CamelCase, allowIntegerValues: false)
        where T : struct, Enum;
}
