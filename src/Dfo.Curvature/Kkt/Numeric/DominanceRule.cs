namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>Section 5.1: from the first b− pivot on, every pivot that does not dominate its column is lifted.</summary>
internal sealed class DominanceRule(ScaledHessian hessian, int mostModifications) : IPivotRule
{
    private int modifications;

    public double? Choose(PivotColumn column)
    {
        bool isAcceptable = modifications == 0
            ? column.IsSafelyPositive(hessian.Threshold)
            : column.Diagonal >= Math.Max(hessian.Threshold, column.OffDiagonalSum);
        if (isAcceptable) return column.Diagonal;
        return ++modifications <= mostModifications ? column.Lifted(hessian.Floor) : null;
    }
}
