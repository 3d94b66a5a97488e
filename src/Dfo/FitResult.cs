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

    /// <summary>With <see cref="FitOptions.AbsoluteSigma"/>, the sum of the squared residuals; otherwise NaN.</summary>
    public double ChiSquared { get; internal init; } = double.NaN;

    /// <summary>Whether a right model would give so large a χ² less than once in 100 times.</summary>
    public bool LacksFit { get; internal init; }

    /// <summary>Each definition's standard error, NaN where it has none. Empty if the variables have none.</summary>
    public IReadOnlyDictionary<string, double> DefinitionErrors { get; internal init; } =
        new Dictionary<string, double>();

    /// <summary>The model's value at each row of <see cref="FitOptions.Predict"/>.</summary>
    public IReadOnlyList<double> Predictions { get; internal init; } = [];

    /// <summary>The standard error of each of those, without a new measurement's scatter; NaN if unknown.</summary>
    public IReadOnlyList<double> PredictionErrors { get; internal init; } = [];

    /// <summary>The standard error of the prediction at each row of the data, over that row's sigma.</summary>
    internal double[]? Band { get; init; }

    /// <summary>Whether a history's notes hold the band.</summary>
    internal bool KeepsBand { get; init; }

    internal ErrorAxes? Axes { get; init; }
}

/// <summary>A fit's covariance: the sum of the steps' outer products, times the deviation squared.</summary>
/// <param name="Steps">In the user's variables.</param>
/// <param name="Changes">The residuals' change along each step.</param>
/// <param name="Idle">Steps that have no effect on the residuals.</param>
/// <param name="Deviation">The error of one residual.</param>
/// <param name="IsAbsolute">Whether that is 1 by the user's word, and not estimated from the residuals.</param>
internal sealed record ErrorAxes(
    double[][] Steps, double[][] Changes, double[][] Idle, double Deviation, bool IsAbsolute);
