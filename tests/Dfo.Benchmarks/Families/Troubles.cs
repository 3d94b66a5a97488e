using Dfo.Curvature;
using Dfo.Problems;
using Dfo.Problems.Nonlinear;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>Seeded problems with known minima, each kind with one of the troubles that the remedies are for.</summary>
internal static class Troubles
{
    public static readonly string[] Kinds =
        ["valley", "units", "offset", "plateau", "noise", "kinks", "edges", "saddles", "mixed", "cusps"];

    public static TestProblem Member(string kind, int seed, int index)
    {
        var random = Draws.For(seed, (100 * Array.IndexOf(Kinds, kind)) + index);
        int n = random.Next(2, 6);
        double[] answer = Entries(n, _ => random.Sign() * random.Between(0.5, 2));
        double[] start = Entries(n, _ => random.Between(-3, 3)), units = Entries(n, _ => random.Size(1e-8, 1e6));
        double[][] rows = random.Coupling(n, random.Size(2, 100));
        double steepness = random.Size(3, 40), offset = random.Size(1e3, 1e7);
        return kind switch
        {
            "valley" =>
                Of(start, x => Sum(0, n - 2, i => Squares(steepness / 3 * (x[i + 1] - Square(x[i])), 1 - x[i]))),
            "units" => Of(Constant(n, 0), x => Funnel([.. x.Zip(units, (value, unit) => value / unit)])),
            "offset" => Of([offset, .. start[1..]], x => Funnel([x[0] - offset, .. x[1..]])),
            "plateau" => Of(
                [random.Between(0.5, 3), .. start[1..]], x =>
                    Funnel([answer[0] + Exp(-steepness * x[0]) - 2, .. x[1..]])),
            "noise" => Of(start, x => Funnel(x) + (1e-5 * steepness * (1 + Sin(1e7 * x.Sum() * x[0])))),
            "kinks" => Of(start, x => Mixed(x).Select((z, i) => i % 2 == 0 ? Abs(z + (0.2 * z * z * z)) : z * z).Sum()),
            "edges" => Edges(),
            "saddles" => Saddle(),
            "cusps" => Cusp(),
            _ => MixedInteger(),
        };

        double[] Mixed(double[] x) => Times(rows, [.. x.Zip(answer, (a, b) => a - b)]);

        double Funnel(double[] x) => Sqrt(1 + Squares(Mixed(x))) - 1;

        TestProblem Of(double[] from, Func<double[], double> f) => new($"{kind}-{index}", "", from, f) { Minimum = 0 };

        // A slope presses the answer against the plane beyond which evaluations fail.
        TestProblem Edges() =>
            Of(start, x => Dot(Mixed(x), Mixed(start)) / Sqrt(Squares(Mixed(start))) is >= 0 and var depth
            ? depth + Squares(Mixed(x))
            : double.NaN);

        // No single variable leads down from the start.
        TestProblem Saddle() => Of(Constant(n, 0), x =>
            Squares(x[0] - x[1]) + Square((x[0] * x[1] / steepness) - 1)
                + Sum(2, n - 1, i => Square(x[i] - (x[0] * x[1] / 9))));

        // On the way to the answer, the constraint touches a bound.
        TestProblem Cusp() => new Design($"{kind}-{index}", [1, Abs(start[0]) / 10], 0, "=", x =>
            [steepness * Square(x[1] + (Abs(answer[0]) / 2.5)), Square(x[1]) + x[2] - 1])
        { Lower = [-1, -1], Upper = [1, 1] }.ToProblem("", "");

        // The last variable is continuous, and must follow the whole ones along a narrow, curved valley.
        TestProblem MixedInteger()
        {
            double lowest = Lowest([]);
            return Of([.. start.Select(x => Round(2 * x)), 0.3], x => Squares(Mixed(x[..n])) - lowest
                + Square(steepness * (x[n] - Sin(x[..n].Sum() / 3)))) with
            {
                Integers = [.. start.Select(_ => true), false],
                Region = Polyhedron.Create(n + 1, Constant(n + 1, -6), Constant(n + 1, 6), null),
            };

            double Lowest(double[] z) =>
                z.Length == n ? Squares(Mixed(z)) : Enumerable.Range(-5, 11).Min(next => Lowest([.. z, next]));
        }
    }
}
