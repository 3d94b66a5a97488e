namespace Dfo.Curvature;

/// <summary>The constraint lower ≤ a·x ≤ upper. Equal limits make it an equality. Immutable.</summary>
public sealed class LinearConstraint
{
    /// <summary>Creates the constraint. Either limit may be infinite.</summary>
    /// <exception cref="ArgumentException">
    /// A coefficient is not finite, or no value lies between the limits.
    /// </exception>
    public LinearConstraint(IEnumerable<double> coefficients, double lower, double upper)
    {
        ArgumentNullException.ThrowIfNull(coefficients);
        Row = [.. coefficients];
        int bad = Array.FindIndex(Row, value => !double.IsFinite(value));
        if (bad >= 0)
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"Coefficient {bad + 1} of a linear constraint is {Row[bad]}."));
        }

        if (!(lower <= upper) || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"No value lies between a linear constraint's limits {lower} and {upper}."));
        }

        Lower = lower;
        Upper = upper;
    }

    /// <summary>The vector a, one entry per variable.</summary>
    public IReadOnlyList<double> Coefficients => Array.AsReadOnly(Row);

    /// <summary>The least allowed value of a·x.</summary>
    public double Lower { get; }

    /// <summary>The greatest allowed value of a·x.</summary>
    public double Upper { get; }

    internal double[] Row { get; }

    internal bool IsEquality => Lower == Upper;
}
