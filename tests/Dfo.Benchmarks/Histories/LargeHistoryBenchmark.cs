using Dfo.Curvature;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Trials.History;

namespace Dfo.Benchmarks.Histories;

/// <summary>The history alone, with 10,000 outputs in each row, and four workers that finish out of order.</summary>
internal sealed class LargeHistoryBenchmark : IBenchmark
{
    private const int Outputs = 10_000, Workers = 4;

    public string Name => "large-history";

    public string Summary => "Processor time to write and to resume histories of 0.1 and 1 GB";

    public bool Run(string[] arguments)
    {
        var (small, large) = (Measure(rows: 520), Measure(rows: 5200));
        double writing = large.Writing / small.Writing, resuming = large.Resuming / small.Resuming;
        Console.WriteLine($"Ten times the size: {writing:f1} times to write, {resuming:f1} to resume (target ≤ 15)");
        return writing <= 15 && resuming <= 15;
    }

    private static (double Writing, double Resuming) Measure(int rows)
    {
        var folder = Directory.CreateTempSubdirectory("dfo-history-");
        string path = Path.Combine(folder.FullName, "run.csv");
        var problem = new ProblemIdentity(
            null, ["x"], [1], Polyhedron.Create(1, null, null, null), [false], false, rows)
        {
            Goal = new Goal(["x"], new() { Outputs = [$"r[{Outputs}]"], Fit = new() }),
        };
        try
        {
            double writing = Seconds(() => Write(path, problem, rows)), resuming = Seconds(() =>
            {
                using var history = HistoryFile.Open(path, problem, resume: true);
                if (history.Recorded.Count != rows) throw new InvalidOperationException("Rows were lost.");
            });
            Console.WriteLine(
                $"{new FileInfo(path).Length / 1e9:f2} GB: written in {writing:f1} s, resumed in {resuming:f1} s");
            return (writing, resuming);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Write(string path, ProblemIdentity problem, int rows)
    {
        var random = new Random(1);
        using var history = HistoryFile.Open(path, problem, resume: false);
        foreach (int[] batch in Enumerable.Range(1, rows).Chunk(Workers))
        {
            foreach (int number in batch.Reverse())
            {
                var outcome = Outcome.OfOutputs(Enumerable.Range(0, Outputs).Select(_ => random.NextDouble()));
                history.Append(new(number, Phase.Search, [number], problem.Goal.Judge([number], outcome)));
            }

            history.EndBatch();
        }

        history.Finish(new MinimizeResult { X = [1] });
    }

    private static double Seconds(Action work)
    {
        GC.Collect();
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
