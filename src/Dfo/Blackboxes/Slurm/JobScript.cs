using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Processes;
using Dfo.Text;

namespace Dfo.Blackboxes.Slurm;

/// <summary>The batch script of one evaluation, and the record that it leaves when the program has ended.</summary>
internal static partial class JobScript
{
    public const string SlurmLog = "dfo.slurm";

    private const string FileName = "dfo.job", Record = "dfo.exit", Late = "late";

    // The user's words arrive as arguments, so the shell never interprets them. The timeout is kept on the node, where
    // its clock starts with the program and not in the queue, and it counts sleeps, which a suspension does not use up.
    // "timeout 0" sets no limit: it gives the program a process group, and passes a signal on to all of it.
    private static readonly string Start = $$"""
        #!/bin/sh
        folder=${1#+} directory=${2#+} ticks=${3#+} tick=${4#+} input=${5#+} step=0 late= clock=
        [ -e "$folder/{{FileName}}" ] && cd "$directory" && : >"$folder/{{Launch.ErrorLog}}" || exit
        finish() {
          [ -z "$clock" ] || kill "$clock"
          echo "$1 $step" >"$folder/{{Record}}.tmp" && mv "$folder/{{Record}}.tmp" "$folder/{{Record}}"
          exit
        }
        limited() {
          timeout 0 "$@" <"$input" &
          program=$!
          [ -n "$late" ] || { wait "$program"; code=$?; }
          [ -n "$late" ] || return "$code"
          kill "$program" 2>/dev/null
          grace={{4 * UnixTree.GraceSeconds}}
          while [ "$grace" -gt 0 ] && kill -s 0 -- "-$program"; do sleep 0.25; grace=$((grace - 1)); done 2>/dev/null
          kill -s KILL -- "-$program" 2>/dev/null
          finish {{Late}}
        }
        run() {
          log=$1
          shift
          if [ -z "$clock" ]; then (exec "$@") <"$input"; else limited "$@"; fi \
            >"$folder/$log" 2>>"$folder/{{Launch.ErrorLog}}" || finish $?
          input=/dev/null step=$((step + 1))
        }
        if [ "$ticks" -gt 0 ]; then
          trap late=1 USR1
          (while sleep "$tick"; do ticks=$((ticks - 1)); [ "$ticks" -gt 0 ] || kill -s USR1 $$ || exit; done) &
          clock=$!
        fi

        """;

    /// <summary>Writes the script, and returns its path and arguments.</summary>
    public static string[] Write(Launch launch)
    {
        // A suspension costs one tick at most.
        double seconds = launch.Timeout?.TotalSeconds ?? 0;
        double ticks = Math.Ceiling(seconds / Math.Clamp(seconds / 200, 0.25, 5));
        List<string> arguments =
        [
            launch.Folder, launch.Directory, NumberText.Format(ticks),
            (seconds / Math.Max(1, ticks)).ToString("F6", CultureInfo.InvariantCulture), launch.Input ?? "/dev/null",
        ];
        var script = new StringBuilder(Start.ReplaceLineEndings("\n"));
        foreach (var (name, value) in launch.Environment) Line($"export {Pass($"{name}={value}")}");
        foreach (var (step, words) in launch.Steps.Index())
            Line($"run {LogOf(launch, step)} {string.Join(' ', words.Select(Refer).ToArray())}");
        Line("finish 0");

        string path = Path.Combine(launch.Folder, FileName);
        File.WriteAllText(path, script.ToString());

        // sbatch drops an argument that is a lone colon, even after the script, so each gets a + in front.
        return [path, .. arguments.Select(argument => "+" + argument)];

        void Line(string text) => script.Append(text).Append('\n');

        string Pass(string argument)
        {
            arguments.Add(argument);
            return $"\"${{{arguments.Count}#+}}\"";
        }

        string Refer(Word word)
        {
            if (word.Made is null) return Pass(word.Text);
            string variable = $"word{arguments.Count}";
            Line($"{variable}={Pass(word.Text)}; [ ! -e {Pass(word.Made)} ] || {variable}={Pass(word.IfMade!)}");
            return $"\"${variable}\"";
        }
    }

    /// <summary>A job that starts in this folder from now on does nothing.</summary>
    public static void Revoke(string folder) => WorkArea.Tidy(() => File.Delete(Path.Combine(folder, FileName)));

    /// <summary>Whether a node has seen the folder and could write in it.</summary>
    public static bool HasStarted(string folder) => Holds(folder, Launch.ErrorLog);

    public static bool HasEnded(string folder) => Holds(folder, Record);

    /// <summary>
    /// How the job ended by what Slurm wrote in its log, or null. Slurm may forget a job within seconds of its end.
    /// </summary>
    public static JobState? StateInLog(string folder)
    {
        if (!Holds(folder, SlurmLog)) return null;
        var log = new OutputTail();
        WorkArea.Tidy(() => log.AddFile(Path.Combine(folder, SlurmLog)));
        var ended = Cancellation().Match(log.Text);
        return ended.Groups["cause"].Value is "TIME LIMIT" ? new("TIMEOUT")
            : ended.Success ? new("CANCELLED")
            : OutOfMemory().IsMatch(log.Text) ? new("OUT_OF_MEMORY")
            : null;
    }

    /// <summary>Reads the record, and feeds the program's output to the launch.</summary>
    public static ProgramExit Read(Launch launch)
    {
        string path = Path.Combine(launch.Folder, Record);
        int code = 0;
        if (File.ReadAllText(path).Split(' ') is not [var first, var second]
            || first != Late && !int.TryParse(first, CultureInfo.InvariantCulture, out code)
            || !int.TryParse(second, CultureInfo.InvariantCulture, out int step))
            throw new IOException($"{path} is damaged; is the disk full?");
        ReadOutput(launch);
        var exit = first == Late ? ProgramExit.After(launch.Timeout.GetValueOrDefault()) : ProgramExit.With(code);
        return exit.Succeeded ? exit : exit with { Step = step };
    }

    public static void ReadOutput(Launch launch)
    {
        for (int step = 0; step < launch.Steps.Length; step++)
        {
            if (step > 0) launch.Reader?.StartStep();
            Feed(LogOf(launch, step), launch.Output);
        }

        Feed(Launch.ErrorLog, launch.Error);

        void Feed(string name, OutputTail tail)
        {
            if (Holds(launch.Folder, name)) tail.AddFile(Path.Combine(launch.Folder, name));
        }
    }

    [GeneratedRegex(@"\*\*\* JOB [0-9]+ ON \S+ CANCELLED AT \S+(?: DUE TO (?<cause>TIME LIMIT))?")]
    private static partial Regex Cancellation();

    [GeneratedRegex("Detected [0-9]+ oom[-_]kill event")]
    private static partial Regex OutOfMemory();

    private static string LogOf(Launch launch, int step) =>
        launch.Steps.Length == 1 ? Launch.OutputLog : $"{Launch.OutputLog}.{step + 1}";

    /// <summary>
    /// Listing the folder, unlike asking for the file, makes a network disk drop a cached "not there".
    /// </summary>
    private static bool Holds(string folder, string name)
    {
        try
        {
            return Directory.EnumerateFiles(folder, name).Any();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false; // a network disk that is away for a moment
        }
    }
}
