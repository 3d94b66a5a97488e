using System.Diagnostics;
using System.Globalization;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// A process whose parent has exited is no longer a descendant, so each program leads a session, which such a
/// process keeps. That also keeps a terminal's Ctrl-C from reaching it.
/// </summary>
internal sealed class UnixTree : IProcessTree
{
    /// <summary>How long a program has, after SIGTERM, to return its licence and stop its own jobs.</summary>
    public const int GraceSeconds = 3;

    // macOS has no setsid, but it has Perl, which can make the same call.
    private const string PerlSetsid = """POSIX::setsid(); exec { $ARGV[0] } @ARGV; warn "setsid: $!\n"; exit 126""";

    private static readonly string[] Setsid = OperatingSystem.IsWindows() ? []
        : Executables.FindOnPath("setsid") is { } setsid ? [setsid]
        : (File.Exists("/usr/bin/perl") ? "/usr/bin/perl" : Executables.FindOnPath("perl")) is { } perl
            ? [perl, "-mPOSIX", "-e", PerlSetsid, "--"]
            : [];

    private readonly int leader;
    private HashSet<int> members;

    public UnixTree(int leader)
    {
        (this.leader, members) = (leader, [leader]);
        Guard.Watch(leader);
    }

    /// <summary>setsid replaces itself with the program, whose process number then names the session.</summary>
    public static ProcessStartInfo InOwnSession(string[] command) =>
        Setsid is [] ? new(command[0], command[1..]) : new(Setsid[0], [.. Setsid[1..], .. command]);

    public static bool CouldNotExecute(int exitCode, string error) =>
        exitCode is 126 or 127 && error.StartsWith("setsid: ", StringComparison.Ordinal);

    public async Task EndAsync()
    {
        // A stopped process would not act on the request.
        Signal(Posix.Terminate, Posix.Continue);
        var waited = Stopwatch.StartNew();
        for (int pause = 5; members.Count > 0 && waited.Elapsed.TotalSeconds < GraceSeconds; pause *= 2)
        {
            await Task.Delay(Math.Min(pause, 250)).ConfigureAwait(false);
            Signal();
        }

        // Each pass catches what was started during the one before.
        for (int pass = 0; members.Count > 0 && pass < 5; pass++)
        {
            Signal(Posix.Kill);
            await Task.Delay(5).ConfigureAwait(false);
        }
    }

    public void Dispose() => Guard.Forget(leader);

    private static IEnumerable<(int Id, int Parent, int Session)> Living() =>
        (OperatingSystem.IsLinux() ? Directory.EnumerateDirectories("/proc").Select(ReadStatus) : AskPs())
            .Where(fields => fields is [_, not ['Z', ..], _, _, _, ..])
            .Select(fields => (Number(fields[0]), Number(fields[2]), Number(fields[4])));

    private static int Number(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int n) ? n : 0;

    /// <summary>Number, state, parent, group and session; or nothing, if that is no process or has ended.</summary>
    private static string[] ReadStatus(string folder)
    {
        try
        {
            string id = Path.GetFileName(folder);
            if (!char.IsAsciiDigit(id[0])) return [];
            string status = File.ReadAllText(Path.Combine(folder, "stat"));
            return [id, .. status[(status.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <summary>Without /proc the group stands in for the session, whose leader leads it too.</summary>
    private static IEnumerable<string[]> AskPs()
    {
        string[] columns = ["pid", "state", "ppid", "pgid", "pgid"];
        using var ps = Process.Start(
            new ProcessStartInfo("/bin/ps", ["-A", .. columns.SelectMany(column => new[] { "-o", column + "=" })])
            {
                RedirectStandardOutput = true,
            })!;
        return ps.StandardOutput.ReadToEnd().Split('\n')
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary>Members are remembered, since one in a session of its own is an orphan once its parent ends.</summary>
    private void Signal(params int[] signals)
    {
        (int Id, int Parent, int Session)[] living = [.. Living()];
        var children = living.ToLookup(process => process.Parent, process => process.Id);
        var open = new Queue<int>(
            living.Where(process => process.Session == leader || members.Contains(process.Id)).Select(p => p.Id));
        members = [];
        while (open.TryDequeue(out int id))
        {
            if (id <= 1 || !members.Add(id)) continue;
            foreach (int child in children[id]) open.Enqueue(child);
            foreach (int signal in signals) Posix.Send(id, signal);
        }
    }
}
