using System.Globalization;

namespace Dfo.Trials.History;

/// <summary>
/// When each evaluation started and how long it took, as a table beside the history. Times differ from run to run, so
/// in the history itself they would hide that two runs are the same. No run reads them.
/// </summary>
internal static class Timings
{
    private const string Header = "evaluation,worker,started,seconds\n";

    public static string PathBeside(string history) => history + ".dfo.times";

    public static void Append(string history, EvaluatedPoint row)
    {
        if (row.Timing is not var (worker, started, duration)) return;
        string path = PathBeside(history), line = string.Create(
            CultureInfo.InvariantCulture,
            $"{row.Number},{worker},{started.UtcDateTime:yyyy-MM-ddTHH:mm:ss.fffZ},{duration.TotalSeconds:0.000###}\n");
        try
        {
            File.AppendAllText(path, File.Exists(path) ? line : Header + line);
        }
        catch (Exception error) when (DurableFile.IsFault(error) || error is ArgumentOutOfRangeException)
        {
            // The value is safe, and its time is no reason to end a run.
        }
    }
}
