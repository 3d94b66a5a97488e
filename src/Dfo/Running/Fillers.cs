using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Running;

/// <summary>
/// Speculative points that suit any search: they fill the space around the point that it asked for last, as far out as
/// its recent points lie. The same ledger always gives the same point.
/// </summary>
internal static class Fillers
{
    private const int Candidates = 8, MostWidenings = 12;

    /// <summary>A share of the scale, for as long as the search has not moved.</summary>
    private const double FirstWidth = 0.2;

    /// <summary>A point in the user's variables, or null if those nearby are all known or pending.</summary>
    public static double[]? Next(Evaluator evaluator, IReadOnlyList<double[]> asked)
    {
        var (problem, ledger) = (evaluator.Problem, evaluator.Ledger);
        var variables = problem.Variables;
        int remembered = (2 * variables.Start.Length) + 2;
        double[][] recent = [.. asked.TakeLast(remembered).Select(variables.ToSearch)];
        double[] centre = recent[^1], widths = Widths(recent, ScaleGuess.For(problem, centre));
        double[][] taken =
        [
            .. ledger.Pending.Select(trial => variables.ToSearch(trial.Point)),
            .. evaluator.Samples.TakeLast(remembered + evaluator.BatchSize).Select(sample => sample.Point),
        ];
        var random = new Random(unchecked((problem.Options.Seed * 7919) + (ledger.Known.Count * 1031) + taken.Length));
        for (int widening = 0; widening < MostWidenings; widening++)
        {
            double[]? best = Enumerable.Range(0, Candidates).Select(_ => Draw(1 << widening)).OfType<double[]>()
                .MaxBy(x => Clearance(variables.ToSearch(x)));
            if (best is not null) return best;
        }

        return null;

        double[]? Draw(double reach)
        {
            double[] y =
                [.. centre.Select((value, i) => value + (reach * widths[i] * ((2 * random.NextDouble()) - 1)))];
            double[]? x = variables.Lattice.Near(variables.UserRegion, variables.ToUser(y), mostBranches: 200);
            return x is not null && evaluator.IsNew(x) ? x : null;
        }

        double Clearance(double[] y) => taken
            .Select(other => widths.Select((width, i) => width > 0 ? (y[i] - other[i]) / width : 0)
                .Sum(gap => gap * gap))
            .DefaultIfEmpty().Min();
    }

    /// <summary>A variable that has not moved lately gets the share of its scale that the others have.</summary>
    private static double[] Widths(double[][] recent, double[] scales)
    {
        double[] centre = recent[^1];
        double[] moved = [.. centre.Select((value, i) => recent.Average(point => Math.Abs(point[i] - value)))];
        double share = moved.Zip(scales, (width, scale) => width / scale).Where(ratio => ratio > 0)
            .DefaultIfEmpty(FirstWidth).Average();
        return [.. moved.Select((width, i) => width > 0 ? width : share * scales[i])];
    }
}
