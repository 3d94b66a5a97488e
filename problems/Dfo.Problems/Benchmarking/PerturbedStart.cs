using Dfo.Curvature.Factorizations;

namespace Dfo.Problems.Benchmarking;

/// <summary>Moves a start a little, to tell a real gain from a lucky path.</summary>
internal static class PerturbedStart
{
    private const double RelativeSize = 0.1;
    private const int WholeSteps = 2;
    private const int Attempts = 2000;
    private const int AttemptsPerSize = 200;

    /// <summary>
    /// The problem from a feasible start about a tenth of each variable's size away. The constraints stay.
    /// </summary>
    public static TestProblem Of(TestProblem problem, int seed)
    {
        // The name enters the seed, so that problems of one size do not all move alike.
        var random = new Random(
            problem.TableName.Aggregate(seed, (hash, letter) => unchecked(31 * hash + letter)) & int.MaxValue);
        double[] sizes = [.. problem.Start.Select(value => value == 0 ? 1 : Math.Abs(value))];
        var rows = problem.Linear.Where(row => row.IsEquality)
            .Select(row => row.Row.Zip(sizes, (a, size) => a * size).ToArray());
        var equalities = NullSpace.Of(problem.Size, [.. rows]);
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            double reach = Math.ScaleB(RelativeSize, -(attempt / AttemptsPerSize));
            double[] move = Formula.Entries(problem.Size, _ => reach * (2 * random.NextDouble() - 1));
            equalities.Project(move);
            double[] start = [.. problem.Start.Select((value, i) => problem.Integers?[i] == true
                ? value + Math.Round(WholeSteps * move[i] / RelativeSize)
                : value + sizes[i] * move[i])];
            if (problem.Region.Contains(start) && double.IsFinite((problem.Score ?? problem.Evaluate)(start)))
                return problem with { Start = start };
        }

        return problem;
    }
}
