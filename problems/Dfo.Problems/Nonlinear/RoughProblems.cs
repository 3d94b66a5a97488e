using System.Globalization;
using System.Text.Json;
using Dfo.Text;
using static Dfo.Problems.Formula;

namespace Dfo.Problems.Nonlinear;

/// <summary>
/// Those of Hock and Schittkowski's problems that have only inequalities, from strictly feasible starts, as a rough
/// simulator would give them. A truly feasible point scores the share of the first gap that it leaves.
/// </summary>
internal static class RoughProblems
{
    public static readonly string[] Suites = ["hs-flags", "hs-failures", "hs-cliffs", "hs-stairs"];

    private static readonly (string Name, double[] Start)[] Starts =
    [
        ("HS10", [0.005725, 0.6541]),
        ("HS11", [-0.2999, 0.2491]),
        ("HS12", [0, 0]),
        ("HS15", [0.5, 2.313]),
        ("HS16", [-0.5, 1]),
        ("HS17", [-0.3699, 0.1209]),
        ("HS18", [10.24, 8.012]),
        ("HS20", [-0.5, 1]),
        ("HS22", [-0.7658, 1.053]),
        ("HS23", [1.632, 1.604]),
        ("HS29", [1, 1, 1]),
        ("HS30", [1, 1, 1]),
        ("HS31", [1.005, 1, 1]),
        ("HS33", [0, 0, 3]),
        ("HS34", [0, 1.05, 2.9]),
        ("HS43", [0, 0, 0, 0]),
        ("HS65", [-4.5, 4.5, 0]),
        ("HS66", [0, 1.05, 2.9]),
        ("HS83", [78, 37.85, 39.38, 27, 27]),
        ("HS93", [6.38, 4.646, 10.37, 13.97, 0.6666, 0.7731]),
        ("HS100", [1.047, 1.93, -0.06327, 3.875, 0.002066, 0.8837, 0.9891]),
        ("HS106", [4950, 5706, 5305, 207.2, 338.7, 176.5, 242.8, 416.6]),
        ("HS113", [2, 3, 5, 5, 1, 2, 7, 3, 6, 10]),
    ];

    /// <summary>The problems with their constraints as outputs that must not exceed 0.</summary>
    public static IEnumerable<TestProblem> Smooth => Starts.Select(one => AtMostZero(one.Name, one.Start));

    public static IReadOnlyList<TestProblem> Suite(string suite) =>
        [.. Smooth.Select(problem => Rough(suite, problem))];

    /// <summary>The same from other starts: a JSON list of name and x0.</summary>
    /// <exception cref="ArgumentException">The file is missing or has another form.</exception>
    public static IReadOnlyList<TestProblem> Read(string suite, string path)
    {
        try
        {
            return [.. JsonElement.Parse(TextFile.Read(path)).EnumerateArray().Select(one => Rough(suite, AtMostZero(
                one.GetProperty("name")
                    .GetString()!, [.. one.GetProperty("x0").EnumerateArray().Select(x => x.GetDouble())])))];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            throw new ArgumentException(
                $"{path} must list problems of hs-nonlinear, each with its name and x0.", error);
        }
    }

    private static TestProblem AtMostZero(string name, double[] start)
    {
        var problem = NonlinearProblems.All.First(one => one.TableName == name && one.Size == start.Length);
        return problem with
        {
            Start = start,
            Outputs = Outputs,
            Limits =
            [.. Outputs(start)[1..].Select(_ => new Limit(double.NegativeInfinity, 0))]
        };

        double[] Outputs(double[] x) => problem.Outputs!(x) is var y
            ? [y[0], .. problem.Limits.Select((limit, i) => limit.Lower - y[i + 1])
                .Concat(problem.Limits.Select((limit, i) => y[i + 1] - limit.Upper))
                .Where((_, k) => double.IsFinite(k < problem.Limits.Count
                ? problem.Limits[k].Lower : problem.Limits[k - problem.Limits.Count].Upper))]
            : [];
    }

    private static TestProblem Rough(string suite, TestProblem problem)
    {
        var (exact, lowest) = (problem.Outputs!, problem.Minimum);
        double[] first = exact([.. problem.Start]), sizes = [first[0] - lowest, .. first[1..].Select(Math.Abs)];
        double slack = suite == "hs-stairs" ? 1e-3 : 0;
        var rough = problem with
        {
            Name = $"{problem.Name}-{suite[3..]}",
            Score = x => exact(x) is var y && Broken(y, slack) == 0 ? (y[0] - lowest) / sizes[0] : double.NaN,
        };
        return suite switch
        {
            "hs-flags" => rough with { Outputs = x => [.. exact(x).Select((y, k) => k == 0 ? y : y <= 0 ? 0 : 1)] },
            "hs-failures" => OneNumber((f, broken) => broken > 0 ? double.NaN : f),
            "hs-cliffs" => OneNumber((f, broken) => broken > 0 ? Math.Max(f, lowest) + (broken * sizes[0] / 2) : f),
            _ => rough with
            {
                Outputs = x =>
                [.. exact(x).Select((y, k) => SixDigits(y + (1e-4 * sizes[k] * Stair(x, k))))]
            },
        };

        int Broken(double[] y, double share) =>
            Enumerable.Range(1, y.Length - 1).Count(k => !(y[k] <= share * sizes[k]));

        TestProblem OneNumber(Func<double, int, double> value) =>
            rough with
            {
                Outputs = null,
                Limits = [],
                Objective = x =>
                exact(x) is var y ? value(y[0], Broken(y, 0)) : 0
            };
    }

    private static double Stair(double[] x, int output) => Math.Sin((78.233 * output) + (12.9898
        * Math.Floor((37 * Sum(1, x.Length, i => Math.Sin(i * x[i - 1] / 3) + (x[i - 1] / 7))) + (output / 3.0))));

    private static double SixDigits(double value) =>
        double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
