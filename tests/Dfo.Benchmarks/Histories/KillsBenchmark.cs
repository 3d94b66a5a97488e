using System.Diagnostics;
using Dfo.Problems;
using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Benchmarks.Histories;

/// <summary>
/// Kills runs at seeded random moments and resumes them, in turn with one worker, four in rounds and four asynchronous
/// ones, and with both formats. Each run is a process of this program, which prints every point that it pays for.
/// </summary>
internal sealed class KillsBenchmark : IBenchmark
{
    private const int Budget = 50;
    private const string Child = "child";

    public string Name => "kills";

    public string Summary => "Kills runs at random moments and checks each resumed history: kills [COUNT [SEED]]";

    public bool Run(string[] arguments)
    {
        if (arguments is [Child, var history, var variant]) return Optimize(history, Parse(variant), Console.Out);
        int wanted = arguments.Length > 0 ? Parse(arguments[0]) : 1000;
        var random = new Random(arguments.Length > 1 ? Parse(arguments[1]) : 1);
        int kills = 0, campaigns = 0, different = 0, wasteful = 0, repeats = 0;
        for (; kills < wanted; campaigns++)
        {
            var folder = Directory.CreateTempSubdirectory("dfo-kills-");
            string path = Path.Combine(folder.FullName, "run.csv");
            string unbroken = Path.Combine(folder.FullName, "whole.csv");
            HashSet<string> called = [];
            for (bool wasKilled = true; wasKilled;)
            {
                var before = Stored(path);
                (wasKilled, var calls) = Launch(path, campaigns, random);
                var after = Stored(path);
                called.UnionWith(calls);
                int lost = calls.Count(call => !after.Contains(call));
                if (calls.Exists(before.Contains) || !after.IsSupersetOf(before) || lost > Workers(campaigns))
                    wasteful++;
                (kills, repeats) = (kills + (wasKilled ? 1 : 0), repeats + lost);
            }

            if (IsAsynchronous(campaigns)) RepeatInOrder(path, unbroken, campaigns);
            else Optimize(unbroken, campaigns, TextWriter.Null);
            if (File.ReadAllText(path) == File.ReadAllText(unbroken) && Stored(path).SetEquals(called))
                folder.Delete(recursive: true);
            else Console.WriteLine($"Difference {++different}: see {folder}");
        }

        Console.WriteLine($"{kills} kills in {campaigns} campaigns, {repeats} calls in flight repeated. "
            + $"Histories unlike the unbroken one: {different} (target 0). "
            + $"Kills that cost more than the calls in flight: {wasteful} (target 0)");
        return different == 0 && wasteful == 0;
    }

    private static int Parse(string text) => int.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static int Workers(int variant) => variant % 3 == 0 ? 1 : 4;

    private static bool IsAsynchronous(int variant) => variant % 3 == 2;

    private static HashSet<string> Stored(string path) => File.Exists(path) && new FileInfo(path).Length > 0
        ? [.. HistoryReader.Read(path).Points.Select(row => NumberText.Join(" ", row.X))]
        : [];

    private static (TestProblem Problem, MinimizeOptions Options) Campaign(string history, int variant)
    {
        var problem = ProblemCatalog.Find(variant % 2 == 0 ? "mw11" : "hs100");
        var options = problem.StatedIn(new()
        {
            History = history,
            Resume = true,
            Budget = Budget,
            Workers = Workers(variant),
            Asynchronous = IsAsynchronous(variant),
            Seed = variant,
        });
        return (problem, options with { Outputs = options.Outputs ?? ["y[]"] });
    }

    /// <summary>
    /// The unbroken asynchronous run is the one whose evaluations end in the order of the killed one's.
    /// </summary>
    private static void RepeatInOrder(string killed, string history, int variant)
    {
        var (problem, options) = Campaign(history, variant);
        using var run = new AskTell(problem.Start, options);
        foreach (int number in HistoryReader.Read(killed).Order)
        {
            if (run.Ask().FirstOrDefault(trial => trial.Number == number) is not { } trial) return;
            double[] x = [.. trial.X];
            run.Tell(trial, Outcome.OfOutputs(problem.Outputs?.Invoke(x) ?? [problem.Evaluate(x)]));
        }
    }

    private static bool Optimize(string history, int variant, TextWriter calls)
    {
        var (problem, options) = Campaign(history, variant);
        calls.WriteLine();
        return Minimizer.MinimizeOutputs(Simulate, problem.Start, options).Stop != StopReason.Failed;

        // Calls take different times, so that workers finish out of order.
        double[] Simulate(double[] x)
        {
            calls.WriteLine(NumberText.Join(" ", x));
            Thread.Sleep(Random.Shared.Next(3));
            return problem.Outputs?.Invoke(x) ?? [problem.Evaluate(x)];
        }
    }

    /// <summary>Kills the run a moment after one of its first calls, or while it opens the history.</summary>
    private static (bool WasKilled, List<string> Calls) Launch(string history, int variant, Random random)
    {
        string[] host = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [typeof(KillsBenchmark).Assembly.Location]
            : [];
        using var run = Process.Start(
            new ProcessStartInfo(Environment.ProcessPath, [.. host, "kills", Child, history, $"{variant}"])
            {
                RedirectStandardOutput = true,
            });
        int allowed = random.Next(6);
        var delay = TimeSpan.FromMilliseconds(random.NextDouble() * (allowed == 0 ? 200 : 4));
        List<string> lines = [];
        while (lines.Count <= allowed && run.StandardOutput.ReadLine() is { } line) lines.Add(line);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < delay;) Thread.Sleep(allowed == 0 ? 1 : 0);
        run.Kill();
        while (run.StandardOutput.ReadLine() is { } line) lines.Add(line);
        run.WaitForExit();
        return (run.ExitCode is not (0 or 1 or 134), lines[1..]);
    }
}
