namespace Dfo;

/// <summary>
/// The measurements that a run should match. The predictions are the list output named prediction if there is one, and
/// otherwise all outputs. A residual is (prediction − measured) / sigma. Immutable.
/// </summary>
public sealed record FitOptions
{
    /// <summary>One value for each prediction. Without them, the outputs are the residuals.</summary>
    public IEnumerable<double>? Measured { get; init; }

    /// <summary>The positive size of each measurement's error. The default is all ones.</summary>
    public IEnumerable<double>? Sigma { get; init; }

    /// <summary>How the residuals add up.</summary>
    public Loss Loss { get; init; }

    /// <summary>The prediction as a formula of the variables and the <see cref="Columns"/>.</summary>
    public string? Model { get; init; }

    /// <summary>Data that formulas may name, with one value for each measurement.</summary>
    public IReadOnlyDictionary<string, double[]>? Columns { get; init; }

    /// <summary>
    /// The sigmas are true errors. Standard errors are then not rescaled by the residuals, and χ² tests the model.
    /// </summary>
    public bool AbsoluteSigma { get; init; }

    /// <summary>Rows at which to predict the <see cref="Model"/>: new values for each of its columns.</summary>
    public IReadOnlyDictionary<string, double[]>? Predict { get; init; }
}
