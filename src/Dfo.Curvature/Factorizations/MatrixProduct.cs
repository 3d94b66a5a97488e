using System.Numerics;
using System.Runtime.Intrinsics;

namespace Dfo.Curvature.Factorizations;

/// <summary>Which product <see cref="MatrixProduct.Add"/> forms.</summary>
[Flags]
internal enum ProductForm
{
    Plain = 0,
    TransposeLeft = 1,
    TransposeRight = 2,

    /// <summary>Only the lower triangle is wanted. Entries just above the diagonal may change too.</summary>
    LowerOnly = 4,
}

/// <summary>The matrix product that all blocked factorizations spend their time in.</summary>
internal static class MatrixProduct
{
    /// <summary>C ← C + factor·AB, with A or B transposed as the form says. C must not overlap A or B.</summary>
    public static void Add(
        DenseBlock c, double factor, DenseBlock a, DenseBlock b, ProductForm form = ProductForm.Plain)
    {
        var (rows, depth) = form.HasFlag(ProductForm.TransposeLeft) ? (a.Columns, a.Rows) : (a.Rows, a.Columns);
        var (inner, columns) = form.HasFlag(ProductForm.TransposeRight) ? (b.Columns, b.Rows) : (b.Rows, b.Columns);
        if (rows != c.Rows || columns != c.Columns || depth != inner)
            throw new ArgumentException($"{rows}×{depth} times {inner}×{columns} is not {c.Rows}×{c.Columns}.");
        if (rows == 0 || columns == 0 || depth == 0) return;
        if (Vector512.IsHardwareAccelerated) ProductKernel<Vector512<double>, WideLanes>.Add(c, factor, a, b, form);
        else ProductKernel<Vector<double>, PortableLanes>.Add(c, factor, a, b, form);
    }
}
