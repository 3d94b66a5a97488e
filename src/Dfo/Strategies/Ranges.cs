using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Spaces;
using Dfo.Text;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Strategies;

/// <summary>The box over which starts are spread, in the searched variables, and distances as shares of it.</summary>
internal sealed class Ranges
{
    private readonly Problem problem;
    private readonly double[] low;
    private readonly double[] high;

    /// <exception cref="ArgumentException">Nothing gives a variable a range.</exception>
    public Ranges(Problem problem, string spread = "Several starts")
    {
        this.problem = problem;
        int[] all = [.. Enumerable.Range(0, problem.Names.Length)];
        (low, high) = (Array.ConvertAll(all, i => End(i, -1)), Array.ConvertAll(all, i => End(i, 1)));
        if (all.Where(i => !double.IsFinite(high[i] - low[i])).ToArray() is not [_, ..] open) return;
        throw new ArgumentException(
            $"{spread} are spread over each variable's range, and nothing gives one to "
            + $"{Listing.Of(open.Select(i => Excerpt.OneLine(problem.Names[i])))}. "
            + "Give both bounds, or a scale to search that far to each side of the start.");
    }

    public double Width(int variable) => high[variable] - low[variable];

    /// <summary>The root mean square of the differences, each as a share of its range.</summary>
    public double Distance(double[] first, double[] second) =>
        Math.Sqrt(Enumerable.Range(0, low.Length).Where(i => Width(i) > 0)
            .Select(i => Math.Pow((first[i] - second[i]) / Width(i), 2)).DefaultIfEmpty().Average());

    /// <summary>
    /// Points at which the blackbox may be called, from a Latin hypercube: each variable has one in each of so many
    /// equal parts of its range. Of several such designs it takes the one whose nearest two points are furthest apart.
    /// </summary>
    public IEnumerable<double[]> Spread(int count)
    {
        var random = new Random(problem.Options.Seed);
        int designs = (int)Math.Clamp(1e6 / count / count / low.Length, 1, 100);
        var design = Enumerable.Range(0, designs).Select(_ => Design(count, random)).ToList();
        return (designs == 1 ? design[0] : design.MaxBy(Separation)!).Select(Admit).OfType<double[]>();
    }

    private double[][] Design(int count, Random random)
    {
        double[][] points = Rows.Create(count, low.Length);
        int[] parts = [.. Enumerable.Range(0, count)];
        for (int i = 0; i < low.Length; i++)
        {
            random.Shuffle(parts);
            for (int k = 0; k < count; k++)
                points[k][i] = low[i] + (Width(i) * (parts[k] + 0.25 + (0.5 * random.NextDouble())) / count);
        }

        return points;
    }

    private double Separation(double[][] points) => points.Index().Min(point =>
        points.Take(point.Index).Append(problem.Variables.Start).Min(other => Distance(point.Item, other)));

    private double[]? Admit(double[] point)
    {
        var variables = problem.Variables;
        return variables.Lattice.Near(variables.UserRegion, variables.ToUser(point)) is { } admitted
            ? variables.ToSearch(admitted)
            : null;
    }

    /// <summary>A bound; or as far as the linear constraints allow; or one given scale from the start.</summary>
    private double End(int variable, int side)
    {
        var (region, start) = (problem.Variables.Region, problem.Variables.Start);
        double bound = side < 0 ? region.Lower[variable] : region.Upper[variable];
        if (double.IsFinite(bound)) return bound;
        if (region.Linear.Any(constraint => constraint.Row[variable] != 0))
        {
            var furthest = QuadraticProgram.Solve(
                Matrix<double>.Build.Dense(start.Length, start.Length),
                Vector<double>.Build.Dense(start.Length, i => i == variable ? -side : 0),
                new() { Lower = region.Lower, Upper = region.Upper, Linear = region.Linear, Start = start });
            if (furthest is { Status: QuadraticStatus.Minimizer or QuadraticStatus.WeakMinimizer, X: { } x })
                return x[variable];
        }

        return start[variable] + (side * problem.Scale[variable]);
    }
}
