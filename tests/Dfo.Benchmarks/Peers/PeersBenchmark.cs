using System.CommandLine;
using Dfo.Cli.Bench;
using Dfo.Cli.Frame;
using Dfo.Problems;
using Dfo.Problems.Benchmarking;

namespace Dfo.Benchmarks.Peers;

/// <summary>Dfo beside NLopt's NEWUOA and BOBYQA and Math.NET's Nelder–Mead, all run here.</summary>
internal sealed class PeersBenchmark : IBenchmark
{
    private static readonly (double Tolerance, double Ratio)[] ScalableTargets = [(1e-3, 1.1), (1e-5, 1.0)];

    private readonly Argument<string> suite = new("suite") { DefaultValueFactory = _ => ProblemCatalog.ScalableSuite };
    private readonly Option<int?> size = Flag.Integer("--n", "For scalable: the number of variables. Default: 30.");
    private readonly Option<int?> perturb =
        Flag.Integer("--perturb", "Move each start, for every solver alike, with this seed.");
    private readonly Option<bool> peersOnly = Flag.Switch("--peers-only", "Leave Dfo out.");
    private readonly Option<bool> each = Flag.Switch("--each", "Also print each problem's evaluations.");
    private readonly Option<string> csv = Flag.Text("--csv", "FILE", "Write the peers' rows, for dfo bench --peers.");
    private readonly Option<string> svg = Flag.Text("--svg", "FILE", "Draw the data profiles.");

    public string Name => "peers";

    public string Summary =>
        "Evaluations beside live NEWUOA, BOBYQA and Nelder–Mead: peers [SUITE] [--n N] [--csv FILE]; see --help";

    public bool Run(string[] arguments)
    {
        var command = new RootCommand(Summary) { suite, size, perturb, peersOnly, each, csv, svg };
        command.SetAction(parsed => Compare(parsed) ? 0 : 1);
        return command.Parse(arguments).Invoke() == 0;
    }

    private static bool MeetsScalableTargets(ResultTable table)
    {
        bool met = true;
        foreach (var (tolerance, target) in ScalableTargets)
        {
            string peer = LivePeers.Newuoa.Name;
            double ratio = table.Ratio(Solver.DfoName, peer, tolerance);
            int solved = table.Solved(Solver.DfoName, tolerance), needed = table.Solved(peer, tolerance);
            Console.WriteLine($"τ = {tolerance:0e0}: {ratio:f3} of NEWUOA's evaluations (target ≤ {target:f1}), "
                + $"{solved} solved (target ≥ {needed})");
            met &= ratio <= target && solved >= needed;
        }

        return met;
    }

    private static bool Fail(string reason)
    {
        Console.Error.WriteLine(reason);
        return false;
    }

    private bool Compare(ParseResult parsed)
    {
        if (!Nlopt.IsInstalled) return Fail("This needs NLopt's libnlopt.so.0 (Debian: libnlopt0).");
        string suiteName = parsed.GetValue(suite);
        bool isScalable = suiteName == ProblemCatalog.ScalableSuite, withDfo = !parsed.GetValue(peersOnly);
        var problems = ProblemCatalog.Suite(suiteName, parsed.GetValue(size) ?? (isScalable ? 30 : null));
        var peers = LivePeers.For(problems);
        if (peers.Count == 0) return Fail($"None of the live peers takes the constraints of {suiteName}.");

        var options = new SuiteOptions { Perturbation = parsed.GetValue(perturb) };
        var table = SuiteRunner.Run(suiteName, problems, withDfo ? [Solver.Dfo(), .. peers] : peers, options);
        var output = new BenchOutput(table);
        if (parsed.GetValue(each)) output.PrintProblems(Console.Out);
        output.PrintSummary(Console.Out);
        if (parsed.GetValue(svg) is { } svgPath) File.WriteAllText(svgPath, output.ToSvg());
        if (parsed.GetValue(csv) is { } csvPath)
        {
            using var writer = File.CreateText(csvPath);
            ResultFile.Write(writer,
                table with { Rows = [.. table.Rows.Where(row => row.Solver != Solver.DfoName)] }, withDetails: false);
        }

        return !(isScalable && withDfo) || MeetsScalableTargets(table);
    }
}
