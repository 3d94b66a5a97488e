using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// Finds units for a quadratic program's variables, as Curtis and Reid do: by least squares on the logarithms, so that
/// the nonzeros within the Hessian, the gradient and each constraint are of like size. That undoes any choice of units.
/// All sizes here are in bits.
/// </summary>
internal sealed class Equilibration
{
    private const double Lost = 40; // an entry this far below its neighbours hardly counts against the tolerances
    private const double Harmless = 16;
    private const double GradientWeight = 4; // balances the Hessian's diagonal, which a unit moves twice as far

    private readonly List<Group> groups = [];
    private readonly int size;

    private Equilibration(DenseBlock hessian, double[] gradient, Polyhedron region, double[] start)
    {
        size = gradient.Length;
        double rounding = Roundoff.Epsilon * hessian.SymmetricNormBound();
        Add(1, from j in Enumerable.Range(0, size)
               from i in Enumerable.Range(j, size - j)
               where i == j || Math.Abs(hessian[i, j]) > rounding
               select (i, j, hessian[i, j]));
        Add(GradientWeight, gradient.Select((entry, i) => (i, size, entry)));
        foreach (var constraint in region.Linear) Add(1, constraint.Row.Select((entry, i) => (i, size, entry)));

        // Bounds may stand for infinity and a start may be an accident, so they have no weight in the fit. But neither
        // the bounds nor the sizes that the gradient will take may be pulled apart.
        double[] reach = [.. region.Lower.Zip(region.Upper, Reach)], slopes = [.. gradient.Select(Math.Abs)];
        for (int j = 0; j < size; j++)
        {
            for (int i = 0; i < size; i++)
                slopes[i] += Math.Abs(hessian[i, j]) * (start[j] != 0 ? Math.Abs(start[j]) : reach[j]);
        }

        Add(0, reach.Select((entry, i) => (i, size, 1 / entry)));
        Add(0, slopes.Select((entry, i) => (i, size, entry)));
    }

    /// <summary>A power of 2 for each variable; all are 1 unless the problem clearly gains.</summary>
    public static double[] Units(DenseBlock hessian, double[] gradient, Polyhedron region, double[] start)
    {
        var problem = new Equilibration(hessian, gradient, region, start);
        double[] exponents = problem.Fit();
        double middle = exponents[..^1].Average();

        // Entries that are mere rounding mislead the fit, so it is followed only as far as it does no harm.
        for (double share = 1; share > 0.2; share /= 2)
        {
            double[] trial = [.. exponents[..^1]
                .Select(exponent => Math.Clamp(Math.Round(share * (exponent - middle)), -150, 150)), 0];
            if (trial.Max() - trial.Min() > 4 && problem.Improves(trial)) return [.. trial[..^1].Select(double.Exp2)];
        }

        return [.. gradient.Select(_ => 1.0)];
    }

    private static double Reach(double lower, double upper) =>
        Math.Max(double.IsNormal(lower) ? Math.Abs(lower) : 0, double.IsNormal(upper) ? Math.Abs(upper) : 0);

    private void Add(double weight, IEnumerable<(int First, int Second, double Value)> entries)
    {
        Entry[] nonzeros = [.. entries.Where(e => double.IsNormal(e.Value))
            .Select(e => new Entry(e.First, e.Second, Math.Log2(Math.Abs(e.Value))))];
        if (nonzeros.Length > 1) groups.Add(new Group(weight, nonzeros));
    }

    // Damped Jacobi sweeps. The extra last exponent stays 0: it is the second index of the entries of a vector.
    private double[] Fit()
    {
        double[] exponents = new double[size + 1];
        for (int sweep = 0; sweep < 300; sweep++)
        {
            double[] pull = new double[size + 1], stiffness = new double[size + 1];
            foreach (var (weight, entries) in groups)
            {
                double mean = entries.Average(entry => entry.Under(exponents));
                foreach (var entry in entries)
                {
                    double force = weight * (mean - entry.Under(exponents));
                    double reach = entry.Second == size ? weight : 2 * weight;
                    pull[entry.First] += force;
                    pull[entry.Second] += force;
                    stiffness[entry.First] += reach;
                    stiffness[entry.Second] += reach;
                }
            }

            double[] moves =
                [.. Enumerable.Range(0, size).Select(i => stiffness[i] > 0 ? pull[i] / stiffness[i] : 0), 0];
            Vectors.AddScaled(exponents, 1, moves);
            if (Vectors.MaxMagnitude(moves) < 0.05) break;
        }

        return exponents;
    }

    private bool Improves(double[] exponents)
    {
        double gain = 0;
        foreach (var (weight, entries) in groups)
        {
            double topBefore = entries.Max(entry => entry.Size);
            double topAfter = entries.Max(entry => entry.Under(exponents));
            foreach (var entry in entries)
            {
                double before = Math.Min(Lost, topBefore - entry.Size);
                double after = Math.Min(Lost, topAfter - entry.Under(exponents));
                if (after > Math.Max(before + 4, Harmless)) return false;
                gain += weight * ((before * before) - (after * after));
            }
        }

        return gain > 0;
    }

    private readonly record struct Entry(int First, int Second, double Size)
    {
        public double Under(double[] exponents) => Size + exponents[First] + exponents[Second];
    }

    private sealed record Group(double Weight, Entry[] Entries);
}
