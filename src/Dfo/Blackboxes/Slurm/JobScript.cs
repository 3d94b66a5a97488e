using System.Globalization;
using Dfo.Text;

namespace Dfo.Blackboxes.Slurm;

/// <summary>The batch script of one evaluation, and the record that it leaves when the program has ended.</summary>
internal static class JobScript
{
    public const string SlurmLog = "dfo.slurm";

    private const string Record = "dfo.exit";
    private const int Killed = 137;

    // The text is fixed and the user's words arrive as arguments, so the shell never interprets them. The timeout is
    // kept on the node, where its clock starts with the program and not in the queue.
    private const string Text = $"""
        #!/bin/sh
        folder=$1 directory=$2 limit=$3
        shift 3
        cd "$directory" || exit
        while [ "$1" != -- ]; do export "$1"; shift; done
        shift
        [ "$limit" = none ] || set -- timeout -s KILL "$limit" "$@"
        started=$(date +%s)
        "$@" </dev/null >"$folder/{Launch.OutputLog}" 2>"$folder/{Launch.ErrorLog}"
        code=$?
        echo "$code $(($(date +%s) - started))" >"$folder/{Record}.tmp" && mv "$folder/{Record}.tmp" "$folder/{Record}"

        """;

    /// <summary>Writes the script, and returns its path and arguments.</summary>
    public static string[] Write(Launch launch)
    {
        string path = Path.Combine(launch.Folder, "dfo.job");
        File.WriteAllText(path, Text.ReplaceLineEndings("\n"));
        string limit = launch.Timeout is { } timeout ? NumberText.Format(timeout.TotalSeconds) : "none";
        return [path, launch.Folder, launch.Directory, limit,
            .. launch.Environment.Select(pair => $"{pair.Key}={pair.Value}"), "--", .. launch.Command];
    }

    /// <summary>
    /// Listing the folder, unlike asking for the file, makes a network disk drop a cached "not there".
    /// </summary>
    public static bool HasEnded(Launch launch) => Directory.EnumerateFiles(launch.Folder, Record).Any();

    public static ProgramExit ReadExit(Launch launch)
    {
        string path = Path.Combine(launch.Folder, Record);
        if (File.ReadAllText(path).Split(' ') is not [var first, var second]
            || !int.TryParse(first, CultureInfo.InvariantCulture, out int code)
            || !int.TryParse(second, CultureInfo.InvariantCulture, out int seconds))
            throw new IOException($"{path} is damaged; is the disk full?");
        return code == Killed && launch.Timeout is { } timeout && seconds >= Math.Floor(timeout.TotalSeconds)
            ? ProgramExit.After(timeout)
            : ProgramExit.With(code);
    }

    public static void ReadOutput(Launch launch)
    {
        foreach (var (name, tail) in new[] { (Launch.OutputLog, launch.Output), (Launch.ErrorLog, launch.Error) })
        {
            string path = Path.Combine(launch.Folder, name);
            if (File.Exists(path)) tail.AddFile(path);
        }
    }
}
