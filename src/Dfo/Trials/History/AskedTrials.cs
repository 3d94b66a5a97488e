using System.Text.Json;
using System.Text.Json.Serialization;
using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>
/// The trials that were handed out for evaluation by hand, stored beside the history. Each keeps its point, so that it
/// can be told whatever a later search would ask for. The members' names are part of the stored format.
/// </summary>
/// <param name="Format">1.</param>
/// <param name="Asks">Each ask that changed anything, in order.</param>
/// <param name="Abandoned">The trials that were withdrawn.</param>
internal sealed partial record AskedTrials(int Format, StoredAsk[] Asks, int[] Abandoned)
{
    private const int Newest = 1;

    public static AskedTrials None { get; } = new(Newest, [], []);

    public static string PathBeside(string history) => history + ".dfo.asked";

    /// <exception cref="ArgumentException">The file is damaged, or in a newer format.</exception>
    public static AskedTrials Read(string history, int variables)
    {
        string path = PathBeside(history);
        if (!File.Exists(path)) return None;
        try
        {
            var asked = JsonSerializer.Deserialize(TextFile.Read(path), AskedContext.Default.AskedTrials);
            if (asked?.Format > Newest) throw new ArgumentException($"{path} is from a newer release.");
            return asked?.Fits(variables) == true ? asked
                : throw new JsonException("Its trials do not fit the problem.");
        }
        catch (JsonException error)
        {
            throw new ArgumentException($"{path} is damaged; delete it, and tell the open trials with --correct and "
                + $"their settings. {error.Message}", error);
        }
    }

    public void Write(string history) => DurableFile.Replace(
        PathBeside(history),
        [JsonSerializer.SerializeToUtf8Bytes(this, AskedContext.Default.AskedTrials), [(byte)'\n']]);

    private bool Fits(int variables) =>
        Array.TrueForAll(Asks, ask => ask is { Count: > 0 } && ask.Trials.All(trial => trial?.X.Length == variables))
        && Asks.SelectMany(ask => ask.Trials).CountBy(trial => trial.Evaluation).All(same => same.Value == 1);

    [JsonSourceGenerationOptions(
        WriteIndented = true, NewLine = "\n", PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true, UseStringEnumConverter = true)]
    [JsonSerializable(typeof(AskedTrials))]
    private sealed partial class AskedContext : JsonSerializerContext;
}

/// <summary>One ask.</summary>
/// <param name="Time">When it was made.</param>
/// <param name="Count">How many open trials were wanted.</param>
/// <param name="Closed">The evaluations that were told or abandoned since the ask before.</param>
/// <param name="Trials">Those that it opened.</param>
/// <param name="Restart">Whether the search started over here, with all earlier values as a warm start.</param>
internal sealed record StoredAsk(
    DateTimeOffset Time, int Count, int[] Closed, StoredTrial[] Trials, bool Restart = false);

/// <summary>A <see cref="Trial"/>.</summary>
internal sealed record StoredTrial(int Evaluation, Phase Phase, double[] X);
