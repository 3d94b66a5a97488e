using Dfo.Problems.Benchmarking;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>What the search step and the escape step each contribute.</summary>
internal sealed class StepsBenchmark : IBenchmark
{
    private const double Tolerance = 1e-3;

    public string Name => "steps";

    public string Summary => "Evaluations with the search step, the escape step or both switched off";

    public bool Run(string[] arguments)
    {
        Solver[] solvers =
        [
            Solver.Dfo(),
            Solver.Dfo(new() { Escape = false }) with { Name = "no escape" },
            Solver.Dfo(new() { Search = SearchStep.None }) with { Name = "no search" },
            Solver.Dfo(new() { Search = SearchStep.None, Escape = false }) with { Name = "neither" },
        ];
        foreach (string suite in new[] { "more-wild", "saddles" })
        {
            var table = SuiteRunner.Run(suite, solvers, new() { Tolerances = [Tolerance] });
            foreach (var solver in solvers)
            {
                Console.WriteLine($"{suite,-10} {solver.Name,-10} "
                    + $"{table.Ratio(solver.Name, Solver.DfoName, Tolerance),5:f2} times the evaluations, "
                    + $"{table.Solved(solver.Name, Tolerance)} solved at τ = {Tolerance:0e0}");
            }
        }

        return true;
    }
}
