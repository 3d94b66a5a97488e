using System.Diagnostics;
using Dfo.Blackboxes;

namespace Dfo.Benchmarks.Programs;

/// <summary>A program that prints a gigabyte, read in each of the ways that there are.</summary>
internal sealed class LargeOutputBenchmark : IBenchmark
{
    private const int Megabytes = 1000, MostMegabytes = 300;

    public string Name => "large-output";

    public string Summary => "Time and memory for 1 GB of a program's output, read by pattern, name, section and table";

    public bool Run(string[] arguments)
    {
        string log = $"yes 'iteration 12345 residual 1.2345678e-05 cpu 0.25 s' | head -c {Megabytes}000000; echo";
        string table = $"seq -f '%.0f 7.00000000000000000000000000000000000000' 0 {Megabytes * 20_000}";
        (string Way, string Script, ProgramOutput? Output)[] cases =
        [
            ("last line", $"{log}; echo 7", null),
            ("name", $"echo gain = 7; {log}", "gain"),
            ("pattern", $"echo gain 7; {log}", new("gain") { Pattern = @"^gain (\S+)" }),
            ("pattern on every line", $"echo residual 7; {log}",
                new("r") { Pattern = @"residual (\S+)", Take = Take.Max }),
            ("section", $"{log}; echo RESULT; echo 7", new("gain") { Pattern = @"\d+", After = "RESULT" }),
            ("one endless line", $"({log}) | tr -d '\\n'; echo; echo gain = 7", "gain"),
            ("table", table, new("prediction") { Along = [1234.5, 1e7] }),
        ];
        bool met = true;
        foreach (var (way, script, output) in cases)
        {
            var clock = Stopwatch.StartNew();
            var outcome = EvaluateAsync(script, output).GetAwaiter().GetResult();
            long peak = Process.GetCurrentProcess().PeakWorkingSet64 >> 20;
            Console.WriteLine($"{way,-24}{clock.Elapsed.TotalSeconds,6:f1} s, "
                + $"peak so far {peak} MB (target ≤ {MostMegabytes}) {outcome.Failure}");
            met &= outcome.Value == 7 && peak <= MostMegabytes;
        }

        return met;
    }

    private static async Task<Outcome> EvaluateAsync(string script, ProgramOutput? output)
    {
        await using var program =
            new ExternalProgram(["sh", "-c", script], new() { Outputs = output is null ? [] : [output] });
        return await program.EvaluateAsync(new Trial(1, Phase.Start, [0]), CancellationToken.None);
    }
}
