using Dfo.Curvature.Factorizations;

namespace Dfo.Geometry;

/// <summary>Minimizes gᵀs + ½sᵀHs over a ball, by Moré and Sorensen's iteration on the shift of H.</summary>
internal sealed class BallStep(int capacity)
{
    // The model is not accurate enough for a more exact step to matter.
    private const double Accuracy = 0.005;

    private readonly double[][] factor = Rows.Triangle(capacity);
    private readonly double[] work = new double[capacity];

    /// <summary>Writes the step, whose length gives the size, and returns the ball's multiplier.</summary>
    public double Solve(double[][] hessian, ReadOnlySpan<double> gradient, double radius, Span<double> step)
    {
        int n = step.Length;
        var (lower, upper) = Bracket(hessian, gradient, radius);
        step.Clear();
        if (!(upper > 0 && double.IsFinite(upper))) return 0;

        double shift = lower, negligible = 1e-14 * upper;
        for (int attempt = 0; attempt < 50 && upper > negligible; attempt++)
        {
            double next = double.NaN;
            if (Cholesky.FactorShifted(hessian, shift, factor.AsSpan(0, n)))
            {
                for (int i = 0; i < n; i++) step[i] = -gradient[i];
                Cholesky.Solve(factor, step);
                double length = Vectors.Norm(step);
                if (Math.Abs(length - radius) <= Accuracy * radius || (shift == 0 && length <= radius)) break;

                next = NewtonShift(step, shift, length, radius);
                if (length > radius)
                {
                    lower = shift;
                }
                else
                {
                    upper = shift;
                    if (!(next > lower) && FillAlongLowestMode(gradient, step, shift, radius, ref lower)) break;
                }
            }
            else
            {
                lower = shift;
            }

            shift = next > lower && next < upper
                ? next
                : Math.Max(Math.Sqrt(lower * upper), lower + 0.01 * (upper - lower));
        }

        double excess = Vectors.Norm(step) / radius;
        if (excess > 1) Vectors.Scale(step, 1 / excess);
        return shift;
    }

    private static (double Lower, double Upper) Bracket(
        double[][] hessian, ReadOnlySpan<double> gradient, double radius)
    {
        double squares = 0, leastDiagonal = 0;
        for (int i = 0; i < gradient.Length; i++)
        {
            var row = hessian[i].AsSpan(0, gradient.Length);
            squares += Rows.Dot(row, row);
            leastDiagonal = Math.Min(leastDiagonal, row[i]);
        }

        double slope = Vectors.Norm(gradient) / radius, size = 1.01 * Math.Sqrt(squares);
        return (Math.Max(-leastDiagonal, slope - size), slope + size);
    }

    private double NewtonShift(ReadOnlySpan<double> step, double shift, double length, double radius)
    {
        var solved = work.AsSpan(0, step.Length);
        step.CopyTo(solved);
        Cholesky.Forward(factor, solved);
        return shift + length * length / Rows.Dot(solved, solved) * (length - radius) / radius;
    }

    /// <summary>
    /// The hard case: the gradient has no part along the lowest eigenvector, so the step must be filled up.
    /// </summary>
    private bool FillAlongLowestMode(
        ReadOnlySpan<double> gradient, Span<double> step, double shift, double radius, ref double lower)
    {
        var mode = work.AsSpan(0, step.Length);
        for (int i = 0; i < mode.Length; i++) mode[i] = Math.Cos(1 + i * i);
        double curvature = 0;
        for (int iteration = 0; iteration < 4; iteration++)
        {
            Cholesky.Solve(factor, mode);
            curvature = 1 / Vectors.Norm(mode);
            Vectors.Scale(mode, curvature);
        }

        lower = Math.Max(lower, shift - curvature);
        double along = Rows.Dot(step, mode), room = radius * radius - Rows.Dot(step, step);
        double fill = room / (along + Math.CopySign(Math.Sqrt(along * along + room), along));
        double decrease = shift * radius * radius - Rows.Dot(gradient, step);
        if (!(fill * fill * curvature <= 4 * Accuracy * decrease)) return false;
        Rows.AddTo(step, fill, mode);
        return true;
    }
}
