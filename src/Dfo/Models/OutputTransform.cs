namespace Dfo.Models;

/// <summary>
/// A shifted Box–Cox transform of an output's change c from the centre: 4k·((1 + c/k)^¼ − 1), or k·log(1 + c/k). It
/// leaves small changes alone, and straightens fast growth on the side of k's sign.
/// </summary>
/// <param name="Shift">k, which is infinite for no transform.</param>
/// <param name="IsLogarithm">Whether it is the second form.</param>
internal readonly record struct OutputTransform(double Shift, bool IsLogarithm = false)
{
    public static OutputTransform None => new(double.PositiveInfinity);

    /// <summary>
    /// The transformed change, and the inverse of the transform's slope there. Neither form cancels for small changes;
    /// the first is written with q⁴ − 1 = (q − 1)(q + 1)(q² + 1).
    /// </summary>
    public (double Value, double Rate) Apply(double change)
    {
        if (IsLogarithm) return (2 * Shift * Math.Atanh(change / ((2 * Shift) + change)), 1 + (change / Shift));
        double square = Math.Sqrt(1 + (change / Shift)), q = Math.Sqrt(square);
        return (4 * change / ((q + 1) * (square + 1)), square * q);
    }

    /// <summary>The change that a model's value stands for, and its first two derivatives by that value.</summary>
    public (double Change, double Rate, double Bend) Undo(double value)
    {
        if (IsLogarithm)
        {
            // Beyond a hundred shifts no model is believed, and its exponential would overflow.
            double half = Math.Clamp(value / Shift, -100, 100) / 2, root = Math.Exp(half);
            return (2 * Shift * root * Math.Sinh(half), root * root, root * root / Shift);
        }

        // No value stands for a change beyond the pole at −k.
        double q = 1 + (value / Shift / 4);
        return q < 0 ? (-Shift, 0, 0) : (value * (q + 1) * ((q * q) + 1) / 4, q * q * q, 0.75 * q * q / Shift);
    }
}
