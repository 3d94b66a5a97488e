using System.Numerics.Tensors;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Geometry;

/// <summary>
/// The coordinates in which steps are taken: a step s moves the point by Σ sₖ·Axes[k]. The axes span what equalities
/// and fixed variables leave free, and their lengths and angles are the metric of distances, fits and trust regions.
/// </summary>
internal sealed class Frame
{
    private readonly Polyhedron region;
    private readonly int[] movable;
    private readonly LinearConstraint[] inequalities;
    private readonly double[] displacement;
    private readonly double[] sizes;
    private readonly double[] normal;
    private double[][] spare;

    public Frame(Polyhedron region, double[] scale)
    {
        this.region = region;
        int n = scale.Length;
        double[][] basis = FreeDirections(region, scale);
        Size = basis.Length;
        (Axes, Duals) = Scaled(basis, scale);
        spare = Rows.Create(Size, n);
        displacement = new double[n];
        sizes = new double[n];
        normal = new double[Size];
        movable = [.. Enumerable.Range(0, n).Where(i => Axes.Any(axis => axis[i] != 0))];

        // An inequality that the equalities already decide would have a normal of pure rounding.
        inequalities = [.. region.Linear.Where(constraint => !constraint.IsEquality && Axes.Any(axis =>
            Math.Abs(Rows.Dot(axis, constraint.Row)) > 1e3 * Polyhedron.Tolerance(constraint.Row, axis)))];
    }

    public int Size { get; }

    public double[][] Axes { get; private set; }

    /// <summary>Duals[k]·d is coordinate k of the displacement d.</summary>
    public double[][] Duals { get; private set; }

    /// <summary>The variable that an axis mostly moves; without equalities or a metric, the only one.</summary>
    public int Leading(int axis) => Enumerable.Range(0, sizes.Length).MaxBy(i => Loading(axis, i));

    /// <summary>The variables that an axis moves about as much as its leading one.</summary>
    public IEnumerable<int> Moved(int axis)
    {
        double most = Loading(axis, Leading(axis));
        return Enumerable.Range(0, sizes.Length).Where(i => Loading(axis, i) > most / 4);
    }

    public void ToStep(double[] centre, double[] point, Span<double> step)
    {
        for (int i = 0; i < centre.Length; i++) displacement[i] = point[i] - centre[i];
        Rows.Multiply(Duals, displacement, step);
    }

    /// <summary>
    /// The point that a feasible step reaches, with the rounding that would make it infeasible removed.
    /// </summary>
    /// <param name="centre">Where the step begins.</param>
    /// <param name="step">In the frame.</param>
    /// <param name="inexactness">How many times less exact than rounding the step is.</param>
    public double[] ToPoint(double[] centre, ReadOnlySpan<double> step, double inexactness = 1)
    {
        Rows.Combine(Axes, step, displacement);
        Array.Clear(sizes);
        double length = Vectors.Norm(step);
        foreach (double[] axis in Axes) TensorPrimitives.MaxMagnitude<double>(sizes, axis, sizes);
        Vectors.Scale(sizes, inexactness * length);
        return Feasibility.Move(region, centre, displacement, sizes);
    }

    /// <summary>Replaces the walls with the constraints that a step from the centre can reach.</summary>
    public void FindWalls(double[] centre, double reach, Walls walls)
    {
        walls.Clear();
        foreach (int i in movable)
        {
            if (double.IsInfinity(region.Lower[i]) && double.IsInfinity(region.Upper[i])) continue;
            for (int k = 0; k < Size; k++) normal[k] = Axes[k][i];
            AddSlab(centre[i], region.Lower[i], region.Upper[i]);
        }

        foreach (var constraint in inequalities)
        {
            Rows.Multiply(Axes, constraint.Row, normal);
            AddSlab(Rows.Dot(constraint.Row, centre), constraint.Lower, constraint.Upper);
        }

        void AddSlab(double value, double lower, double upper)
        {
            walls.Add(normal, -1, value - lower, reach);
            walls.Add(normal, 1, upper - value, reach);
        }
    }

    /// <summary>Forgets the metric. False if, at this scale, rounding would give the equalities another rank.</summary>
    public bool TryReset(double[] scale)
    {
        double[][] basis = FreeDirections(region, scale);
        if (basis.Length == Size) (Axes, Duals) = Scaled(basis, scale);
        return basis.Length == Size;
    }

    /// <summary>Lengthens every step in one variable, which no equality may involve. The metric is kept.</summary>
    public void Stretch(int variable, double factor)
    {
        for (int k = 0; k < Size; k++)
            (Axes[k][variable], Duals[k][variable]) = (Axes[k][variable] * factor, Duals[k][variable] / factor);
    }

    /// <summary>Mixes the axes by a symmetric matrix, given with its inverse.</summary>
    public void Transform(double[][] matrix, double[][] inverse)
    {
        for (int k = 0; k < Size; k++) Rows.Combine(Axes, matrix[k], spare[k]);
        (Axes, spare) = (spare, Axes);
        for (int k = 0; k < Size; k++) Rows.Combine(Duals, inverse[k], spare[k]);
        (Duals, spare) = (spare, Duals);
    }

    /// <summary>The squared share of a variable in an axis, which stretching the axis does not change.</summary>
    private double Loading(int axis, int variable) => Axes[axis][variable] * Duals[axis][variable];

    private static (double[][] Axes, double[][] Duals) Scaled(double[][] basis, double[] scale) => (
        [.. basis.Select(row => row.Select((value, i) => value * scale[i]).ToArray())],
        [.. basis.Select(row => row.Select((value, i) => value / scale[i]).ToArray())]);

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
