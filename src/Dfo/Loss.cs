namespace Dfo;

/// <summary>How a fit's residuals add up to its objective.</summary>
public enum Loss
{
    /// <summary>The sum of their squares. Only this one gives standard errors.</summary>
    Squares,

    /// <summary>The sum of their absolute values, which outliers disturb less.</summary>
    Absolute,

    /// <summary>The largest absolute value.</summary>
    Largest,
}
