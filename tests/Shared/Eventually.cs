using System.Diagnostics;

namespace Dfo.Testing;

/// <summary>Waits for what another process does, with patience enough for a loaded machine.</summary>
internal static class Eventually
{
    public static async Task True(Func<bool> condition, string what)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(5))
        {
            if (waited.Elapsed > TimeSpan.FromSeconds(90)) throw new TimeoutException($"Gave up waiting until {what}.");
        }
    }

    public static Task HasLines(string path, int count) =>
        True(() => File.Exists(path)
            && File.ReadAllText(path).Count(character => character == '\n') >= count, $"{path} has {count} lines");

    /// <summary>Each line of the file is a process number.</summary>
    public static Task ProcessesEnd(string path) =>
        True(() => !File.ReadAllLines(path).Any(IsRunning), $"the processes in {path} have ended");

    private static bool IsRunning(string id)
    {
        try
        {
            // An orphan that nobody has reaped yet has no memory left.
            using var process = Process.GetProcessById(
                int.Parse(id, System.Globalization.CultureInfo.InvariantCulture));
            return process.WorkingSet64 > 0;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }
}
