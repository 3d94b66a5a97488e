using System.Numerics.Tensors;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;

namespace Dfo.Geometry;

/// <summary>
/// The coordinates in which steps are taken: a step s moves the point by Σ sₖ·Axes[k], and Duals[k]·d is coordinate k
/// of a displacement d. The axes span what equalities and fixed variables leave free, and their lengths and angles are
/// the metric of distances, fits and trust regions.
/// </summary>
internal sealed record Frame(Polyhedron Region, double[][] Axes, double[][] Duals)
{
    public int Size => Axes.Length;

    /// <summary>A frame that is orthonormal once each variable is divided by its scale.</summary>
    public static Frame Of(Polyhedron region, double[] scale)
    {
        double[][] basis = FreeDirections(region, scale);
        return new Frame(region, basis, basis).Stretched(scale);
    }

    /// <summary>The variable that an axis mostly moves; without equalities or a metric, the only one.</summary>
    public int Leading(int axis) => Enumerable.Range(0, Region.Size).MaxBy(i => Loading(axis, i));

    /// <summary>The variables that an axis moves about as much as its leading one.</summary>
    public IEnumerable<int> Moved(int axis)
    {
        double most = Loading(axis, Leading(axis));
        return Enumerable.Range(0, Region.Size).Where(i => Loading(axis, i) > most / 4);
    }

    /// <summary>How one variable changes with each coordinate.</summary>
    public double[] Rates(int variable) => Array.ConvertAll(Axes, axis => axis[variable]);

    public double[] Displacement(ReadOnlySpan<double> step) => Combination(Axes, step);

    public double[] Step(ReadOnlySpan<double> displacement) => Product(Duals, displacement);

    public double[] Step(double[] from, double[] to) => Step(Difference(to, from));

    /// <summary>The point that a feasible step reaches, less the inexactness that would make it infeasible.</summary>
    public double[] Point(double[] from, ReadOnlySpan<double> step)
    {
        // A step along curved constraints is found by iteration, and so misses a bound by more than rounding.
        const double Inexactness = 1e5;
        double[] sizes = new double[from.Length];
        foreach (double[] axis in Axes) TensorPrimitives.MaxMagnitude<double>(sizes, axis, sizes);
        Vectors.Scale(sizes, Inexactness * Vectors.Norm(step));
        return Feasibility.Move(Region, from, Displacement(step), sizes);
    }

    /// <summary>The bounds and inequalities that a step of this length can reach, with that step in the unit.</summary>
    public List<Halfspace> Halfspaces(double[] from, double reach, double unit = 1)
    {
        List<Halfspace> near = [];
        for (int i = 0; i < from.Length; i++)
        {
            if (double.IsFinite(Region.Lower[i]) || double.IsFinite(Region.Upper[i]))
                Add(Rates(i), from[i] - Region.Lower[i], Region.Upper[i] - from[i]);
        }

        foreach (var linear in Region.Linear.Where(linear => !linear.IsEquality))
        {
            // An inequality that the equalities already decide has a normal of pure rounding.
            double[] normal = Product(Axes, linear.Row);
            double value = Rows.Dot(linear.Row, from);
            if (Axes.Where((axis, k) => Math.Abs(normal[k]) > 1e3 * Polyhedron.Tolerance(linear.Row, axis)).Any())
                Add(normal, value - linear.Lower, linear.Upper - value);
        }

        return near;

        void Add(double[] normal, double below, double above)
        {
            double within = reach * Vectors.Norm(normal);
            if (within > 0 && below < within) near.Add(new([.. normal], -Math.Max(0, below) / unit));
            if (within > 0 && above < within) near.Add(new([.. normal], Math.Max(0, above) / unit, -1));
        }
    }

    /// <summary>The feasible step of at most this length that goes furthest along a unit direction.</summary>
    public double[] Along(double[] from, double[] direction, double length) =>
        Halfspaces(from, Math.Abs(length)) is [_, ..] near
            ? new TrustRegionStep(Size).Solve(
                Rows.Create(Size, Size), Vectors.Scaled(direction, -Math.Sign(length)), Math.Abs(length), near)
            : Vectors.Scaled(direction, length);

    /// <summary>The same, but the opposite way if the constraints leave over twice as much room there.</summary>
    public double[] Across(double[] from, double[] direction, double length)
    {
        double[] step = Along(from, direction, length);
        double reach = Math.Abs(Rows.Dot(step, direction));
        if (reach > 0.5 * Math.Abs(length)) return step;
        double[] opposite = Along(from, direction, -length);
        return Math.Abs(Rows.Dot(opposite, direction)) > 2 * reach ? opposite : step;
    }

    /// <summary>Lengthens every step in each variable by its factor, keeping the metric.</summary>
    public Frame Stretched(double[] factors)
    {
        var (axes, duals) = (Rows.Create(Size, factors.Length), Rows.Create(Size, factors.Length));
        for (int k = 0; k < Size; k++)
        {
            TensorPrimitives.Multiply<double>(Axes[k], factors, axes[k]);
            TensorPrimitives.Divide<double>(Duals[k], factors, duals[k]);
        }

        return new(Region, axes, duals);
    }

    /// <summary>Mixes the axes by a matrix, given with the transpose of its inverse.</summary>
    public Frame Mixed(double[][] matrix, double[][] inverse) => new(
        Region,
        Array.ConvertAll(matrix, row => Combination(Axes, row)),
        Array.ConvertAll(inverse, row => Combination(Duals, row)));

    public static double[] Difference(double[] to, double[] from)
    {
        double[] difference = new double[to.Length];
        TensorPrimitives.Subtract<double>(to, from, difference);
        return difference;
    }

    /// <summary>The length of a displacement, with each variable in units of its scale.</summary>
    public static double Length(double[] displacement, IReadOnlyList<double> scale) =>
        Vectors.Norm([.. displacement.Select((entry, i) => entry / scale[i])]);

    public static double[] Product(double[][] rows, ReadOnlySpan<double> vector)
    {
        double[] product = new double[rows.Length];
        Rows.Multiply(rows, vector, product);
        return product;
    }

    public double[] Combination(double[][] rows, ReadOnlySpan<double> weights)
    {
        double[] sum = new double[Region.Size];
        Rows.Combine(rows, weights, sum);
        return sum;
    }

    /// <summary>The squared share of a variable in an axis, which stretching the axis does not change.</summary>
    private double Loading(int axis, int variable) => Axes[axis][variable] * Duals[axis][variable];

    /// <summary>An orthonormal basis, in scaled variables, of the directions that keep every equality.</summary>
    private static double[][] FreeDirections(Polyhedron region, double[] scale)
    {
        int[] free = [.. Enumerable.Range(0, scale.Length).Where(i => region.Lower[i] < region.Upper[i])];
        var face = new Face(free.Length);
        face.Reset(Rows.Create(free.Length, free.Length));
        foreach (var equality in region.Linear.Where(constraint => constraint.IsEquality))
        {
            double[] row = [.. free.Select(i => equality.Row[i] * scale[i])];
            double length = Vectors.Norm(row);
            if (length > 0) face.Add([.. row.Select(value => value / length)]);
        }

        double[][] basis = Rows.Create(face.Dimension, scale.Length);
        for (int j = 0; j < free.Length; j++)
        {
            // The equalities pin this variable; what is left of its column is rounding.
            if (face.Basis.Take(basis.Length).All(row => Math.Abs(row[j]) < 1e-14)) continue;
            for (int k = 0; k < basis.Length; k++) basis[k][free[j]] = face.Basis[k][j];
        }

        return basis;
    }
}
