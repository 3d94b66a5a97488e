using Dfo.Curvature.Factorizations;

namespace Dfo.Geometry;

/// <summary>
/// The directions that stay on a set of walls, as an orthonormal basis, with a Hessian reduced to them. One reflection
/// adds a wall, at a cost of n².
/// </summary>
internal sealed class Face(int size)
{
    private readonly double[] reflector = new double[size];
    private readonly double[] image = new double[size];

    public double[][] Basis { get; } = Rows.Create(size, size);

    public double[][] Hessian { get; } = Rows.Create(size, size);

    public int Dimension { get; private set; }

    public void Reset(double[][] hessian)
    {
        Dimension = size;
        for (int i = 0; i < size; i++)
        {
            hessian[i].CopyTo(Hessian[i], 0);
            Array.Clear(Basis[i]);
            Basis[i][i] = 1;
        }
    }

    /// <summary>
    /// Keeps only the directions along the wall. A wall that depends on the earlier ones changes nothing.
    /// </summary>
    public void Add(double[] normal)
    {
        int k = Dimension;
        var v = reflector.AsSpan(0, k);
        Rows.Multiply(Basis, normal, v);
        double length = Vectors.Norm(v);
        if (length < 1e-11) return;

        // Reflecting onto the axis that the wall crosses most leaves the axes that it barely crosses all but unchanged.
        MoveToEnd(Vectors.IndexOfMaxMagnitude(v));
        v[k - 1] += Math.CopySign(length, v[k - 1]);
        Vectors.Scale(v, Math.Sqrt(2) / Vectors.Norm(v));

        Rows.Combine(Basis, v, image);
        for (int i = 0; i < k; i++) Rows.AddTo(Basis[i], -v[i], image);

        // (I − vvᵀ)·H·(I − vvᵀ) = H − v·wᵀ − w·vᵀ with w = Hv − ½(vᵀHv)·v
        var w = image.AsSpan(0, k);
        Rows.Multiply(Hessian, v, w);
        Rows.AddTo(w, -0.5 * Rows.Dot(v, w), v);
        for (int i = 0; i < k; i++)
        {
            Rows.AddTo(Hessian[i], -v[i], w);
            Rows.AddTo(Hessian[i], -w[i], v);
        }

        Dimension--;
    }

    private void MoveToEnd(int axis)
    {
        int last = Dimension - 1;
        (reflector[axis], reflector[last]) = (reflector[last], reflector[axis]);
        (Basis[axis], Basis[last]) = (Basis[last], Basis[axis]);
        (Hessian[axis], Hessian[last]) = (Hessian[last], Hessian[axis]);
        foreach (double[] row in Hessian) (row[axis], row[last]) = (row[last], row[axis]);
    }
}
