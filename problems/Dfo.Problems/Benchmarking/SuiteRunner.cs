using Dfo.Text;

namespace Dfo.Problems.Benchmarking;

/// <summary>Runs solvers on a suite and counts the evaluations that each needs, as Moré and Wild do.</summary>
internal static class SuiteRunner
{
    private const double SameStartValue = 1e-9;

    /// <summary>Runs a suite of the catalog.</summary>
    public static ResultTable Run(string suite, IReadOnlyList<Solver> solvers, SuiteOptions? options = null) =>
        Run(suite, ProblemCatalog.Suite(suite), solvers, options);

    /// <summary>
    /// A problem's lowest value is the peers' if they list it, else its known minimum, else the best that these solvers
    /// find. A peer that shares a solver's name gets the suffix "-table".
    /// </summary>
    /// <exception cref="ArgumentException">The tolerances are invalid, or the peers ran other problems.</exception>
    public static ResultTable Run(
        string suite, IReadOnlyList<TestProblem> problems, IReadOnlyList<Solver> solvers, SuiteOptions? options = null)
    {
        options ??= new();
        double[] tolerances = [.. options.Tolerances.Distinct().OrderDescending()];
        if (tolerances is not [< 1, ..] or not [.., > 0])
            throw new ArgumentException("Each tolerance must lie between 0 and 1.");
        if (options.Factors is [] || options.Factors.Any(factor => factor <= 0))
            throw new ArgumentException("Each factor must be positive.");
        if (options.Factors.Count > 1 && problems.Any(problem => problem is { Limits.Count: 0, Front: null }))
            throw new ArgumentException(
                "Several factors apply only to problems with constraints on outputs, and to fronts.");
        var peers = PeerRows(suite, problems, tolerances, options.Peers);
        options = options with { Tolerances = tolerances };

        List<ResultRow> rows = [];
        foreach (var problem in problems)
        {
            options.Starting?.Invoke(problem);
            var started = options.Perturbation is { } seed ? PerturbedStart.Of(problem, seed) : problem;
            double lowest = peers[problem.TableName].FirstOrDefault()?.Lowest ?? Progress.Lowest(problem);
            rows.AddRange(RunProblem(suite, started, lowest, solvers, options));
        }

        rows.AddRange(peers.SelectMany(group => group)
            .Select(row => solvers.Any(solver => solver.Name == row.Solver)
                ? row with { Solver = row.Solver + "-table" }
                : row));
        return new ResultTable(tolerances, rows);
    }

    private static IEnumerable<ResultRow> RunProblem(
        string suite, TestProblem problem, double lowest, IReadOnlyList<Solver> solvers, SuiteOptions options)
    {
        double f0 = Progress.First(problem), tightest = options.Tolerances[^1];
        var traces = solvers
            .Select(solver => RunTrace.Record(solver.Knowing(f0 - lowest), problem, Level(tightest), options))
            .ToList();
        if (double.IsNaN(lowest)) lowest = traces.Select(trace => trace.Best).Append(f0).Min();
        return solvers.Zip(traces, (solver, trace) =>
        {
            var evaluations = options.Tolerances.ToDictionary(
                tolerance => tolerance, tolerance => trace.CallsToReach(Level(tolerance)));
            return new ResultRow(suite, problem.TableName, problem.Size, f0, lowest, solver.Name, evaluations)
            {
                Details = trace.Details(),
                Result = trace.Result,
            };
        });

        double Level(double tolerance) => lowest + tolerance * (f0 - lowest);
    }

    private static ILookup<string, ResultRow> PeerRows(
        string suite, IReadOnlyList<TestProblem> problems, double[] tolerances, ResultTable? peers)
    {
        var byName = problems.DistinctBy(problem => problem.TableName).ToDictionary(problem => problem.TableName);
        var rows = (peers?.Rows ?? []).Where(row => row.Suite == suite && byName.ContainsKey(row.Problem)).ToList();
        if (peers is not null && rows.Count == 0)
        {
            string hint = suite == ProblemCatalog.SaddleSuite
                ? " Saddles compare only on the same matrices; --instances reads the peers'."
                : "";
            throw new ArgumentException($"The peers' table has no row for these problems of {suite}.{hint}");
        }

        if (peers is not null && tolerances.Except(peers.Tolerances).ToArray() is [var missing, ..])
            throw new ArgumentException($"The peers' table has no column tau_{NumberText.Format(missing)}.");
        foreach (var row in rows) RequireSameProblem(row, byName[row.Problem]);
        return rows.ToLookup(row => row.Problem);
    }

    private static void RequireSameProblem(ResultRow row, TestProblem problem)
    {
        double f0 = Progress.First(problem);
        if (row.N == problem.Size && Math.Abs(row.F0 - f0) <= SameStartValue * Math.Abs(f0)) return;
        throw new ArgumentException($"The peers ran another {row.Problem}: {row.Solver} has n = {row.N} "
            + $"and f0 = {NumberText.Format(row.F0)}, not {problem.Size} and {NumberText.Format(f0)}.");
    }
}
