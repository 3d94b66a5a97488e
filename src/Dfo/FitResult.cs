namespace Dfo;

/// <summary>How well a fit matches its data, and how well the data determine the variables. Immutable.</summary>
public sealed record FitResult
{
    internal FitResult()
    {
    }

    /// <summary>(prediction − measured) / sigma for each measurement.</summary>
    public IReadOnlyList<double> Residuals { get; internal init; } = [];

    /// <summary>
    /// Each variable's standard error in its own units, NaN for one that is held or undetermined. Null if none could be
    /// estimated.
    /// </summary>
    public IReadOnlyList<double>? Errors { get; internal init; }

    /// <summary>
    /// The correlation of each pair of variables, NaN where either has no error. Null as the errors are.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>>? Correlations { get; internal init; }

    /// <summary>The names of the variables that the data leave undetermined.</summary>
    public IReadOnlyList<string> Undetermined { get; internal init; } = [];

    /// <summary>Why errors are missing or in doubt; empty if they are not.</summary>
    public string Message { get; internal init; } = "";
}
