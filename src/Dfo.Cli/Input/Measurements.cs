namespace Dfo.Cli.Input;

/// <summary>The data of a fit, with one entry for each residual.</summary>
internal sealed record Measurements(double[] Measured, double[]? Sigma)
{
    /// <summary>Marks the column of a program's grid among a fit's stored columns.</summary>
    public const string GridPrefix = "measured ";

    /// <summary>Where each row stands in its file, if that is known.</summary>
    public IReadOnlyList<int>? Lines { get; init; }

    /// <summary>The one column that the predictions depend on, if there is one.</summary>
    public (string Name, double[] Values)? Along { get; init; }

    /// <summary>Where each case has its own data, the label of each row's.</summary>
    public string[]? Experiments { get; init; }

    public double Predicted(int row, double residual) => Measured[row] + (residual * (Sigma?[row] ?? 1));
}
