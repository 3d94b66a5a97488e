using Dfo.Curvature;
using Dfo.Curvature.Constrained;
using Dfo.Curvature.Tests.Constrained;

namespace Dfo.Benchmarks.Constrained;

internal sealed class MorrowExamplesBenchmark : IBenchmark
{
    private const int Largest = 200;

    public string Name => "morrow";

    public string Summary =>
        "Verdicts of the five tests on 1,000 cases each of Morrow's Examples 7 and 8; a count may follow";

    public bool Run(string[] arguments)
    {
        int count = arguments.Select(int.Parse).FirstOrDefault(1000);
        return Report(count, illConditioned: false) & Report(count, illConditioned: true);
    }

    private static bool Report(int count, bool illConditioned)
    {
        var runs = Enumerable.Range(0, count).Select(seed => MorrowCase.Draw(seed, Largest, illConditioned))
            .SelectMany(problem => Enum.GetValues<SecondOrderMethod>().Select(method =>
                (Method: method, problem.IsPositive, M: problem.A.RowCount, Result: NullSpaceCheck.Run(
                    problem.H, problem.A, new() { Method = method }))))
            .ToList();
        Console.WriteLine(illConditioned ? "Example 8. Target: none wrong." : "Example 7. Target: all right.");
        Console.WriteLine($"{"test",-16}{"right",7}{"wrong",7}{"inconclusive",14}"
            + $"{"of positive cases",19}{"of those with M <= 25",23}{"close calls",13}");
        bool met = true;
        foreach (var group in runs.GroupBy(run => run.Method))
        {
            int right = group.Count(
                run => run.Result.Verdict == (run.IsPositive ? Verdict.Nonnegative : Verdict.Negative));
            var open = group.Where(run => run.Result.Verdict == Verdict.Inconclusive).ToList();
            string positive = $"{open.Count(run => run.IsPositive)}/{group.Count(run => run.IsPositive)}";
            string small = $"{open.Count(run => run.M <= 25)}/{group.Count(run => run.M <= 25)}";
            int wrong = count - right - open.Count, close = group.Count(run => run.Result.CloseCall);
            Console.WriteLine($"{group.Key,-16}{right,7}{wrong,7}{open.Count,14}{positive,19}{small,23}{close,13}");
            met &= illConditioned ? wrong == 0 : right == count;
        }

        return met;
    }
}
