using Dfo.Spaces;

namespace Dfo.Trials;

/// <summary>
/// One search's work for the workers that it leaves free in an asynchronous run. Where the search offers nothing
/// better, the points fill the space around those that it asked for last, within the spread of its recent points.
/// </summary>
internal sealed class Speculation(SampleSet samples, Ledger ledger)
{
    private const int Candidates = 8, MostWidenings = 12;

    /// <summary>After this many failures in a row, further points would most likely be wasted.</summary>
    private const int Outage = 16;

    /// <summary>A share of a variable's size, for as long as the search has not moved.</summary>
    private const double FirstWidth = 0.2;

    /// <summary>A share of those widths. Points further out would teach a local model little.</summary>
    private const double Reach = 0.4;

    private readonly Queue<double[]> recent = [];
    private readonly List<double[]> unseen = [];
    private double[][] last = [];

    private Problem Problem => samples.Problem;

    private int Remembered => (2 * Problem.Names.Length) + 2;

    /// <summary>Notes the points that the search asks for, in the searched variables.</summary>
    public void Follow(double[][] asked)
    {
        if (asked.Length > 0) last = asked;
        foreach (double[] point in asked) recent.Enqueue(point);
        while (recent.Count > Remembered) recent.Dequeue();
    }

    /// <summary>Notes a point whose outcome the search will take in whenever it comes.</summary>
    public void Expect(double[] userPoint) => unseen.Add(userPoint);

    /// <summary>The samples of the expected points that have ended since the last call.</summary>
    public List<Sample> TakeEnded()
    {
        if (unseen.Count == 0) return [];
        double[][] ended = [.. unseen.Where(x => !ledger.IsPending(x))];
        unseen.RemoveAll(ended.Contains);
        return [.. ended.Select(samples.Find).OfType<Sample>()];
    }

    /// <summary>
    /// The next offered point that is new, or else a filler; in the user's variables. Null if none is.
    /// </summary>
    public double[]? Next(IEnumerator<double[]> offered)
    {
        if (ledger.FailuresInRow >= Outage) return null;

        // A stochastic search keeps the end of the budget for fresh draws at its result.
        int reserve = 2 * Math.Max(2, Problem.Budget / (Problem.Goal.IsConstrained ? 9 : 20));
        if (Problem.Options.Stochastic && ledger.Paid.Count + ledger.Pending.Count >= Problem.Budget - reserve)
            return null;
        double[]? next = null;
        for (int tries = 0; next is null && tries < Candidates && offered.MoveNext(); tries++)
            next = IfNew(Problem.Variables.ToUser(offered.Current));
        next ??= Filler();
        if (next is not null) Expect(next);
        return next;
    }

    private double[]? IfNew(double[]? x) => x is not null && Problem.Variables.Allows(Problem.Variables.ToSearch(x), x)
        && samples.Find(x) is null && !ledger.IsPending(x) ? x : null;

    /// <summary>Of a few random points, the furthest from all others. The same ledger gives the same point.</summary>
    private double[]? Filler()
    {
        var variables = Problem.Variables;
        double[] widths = Widths(last[^1]);
        double[][] taken =
        [
            .. ledger.Pending.Select(trial => variables.ToSearch(trial.Point)),
            .. samples.All.TakeLast(Remembered + ledger.Pending.Count).Select(sample => sample.Point),
        ];
        var random = new Random(unchecked((Problem.Options.Seed * 7919) + (ledger.Known.Count * 1031) + taken.Length));
        return Enumerable.Range(0, MostWidenings)
            .Select(widening => Enumerable.Range(0, Candidates).Select(_ => Draw(Reach * (1 << widening)))
                .OfType<double[]>().MaxBy(x => Clearance(variables.ToSearch(x))))
            .FirstOrDefault(best => best is not null);

        double[]? Draw(double reach)
        {
            double[] centre = last[random.Next(last.Length)];
            double[] y = [.. centre.Select((at, i) => at + (reach * widths[i] * ((2 * random.NextDouble()) - 1)))];
            return IfNew(variables.Lattice.Near(variables.UserRegion, variables.ToUser(y), mostBranches: 200));
        }

        double Clearance(double[] y) => taken
            .Select(other => widths.Select((width, i) => width > 0 ? (y[i] - other[i]) / width : 0).Sum(d => d * d))
            .DefaultIfEmpty().Min();
    }

    /// <summary>A variable that has not moved lately gets the share of its size that the others have.</summary>
    private double[] Widths(double[] centre)
    {
        var (region, logarithmic) = (Problem.Variables.Region, Problem.Variables.Logarithmic);
        double[] moved = [.. centre.Select((value, i) => recent.Average(point => Math.Abs(point[i] - value)))];
        double[] sizes = [.. centre.Select((value, i) => Math.Min(
            region.Upper[i] - region.Lower[i],
            !double.IsNaN(Problem.Scale[i]) ? Problem.Scale[i] : logarithmic[i] || value == 0 ? 1 : Math.Abs(value)))];
        double share = moved.Zip(sizes, (width, size) => width / size).Where(ratio => ratio > 0)
            .DefaultIfEmpty(FirstWidth).Average();
        return [.. moved.Select((width, i) => width > 0 ? width : Math.Min(1, share) * sizes[i])];
    }
}
