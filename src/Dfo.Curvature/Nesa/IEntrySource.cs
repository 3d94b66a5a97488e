namespace Dfo.Curvature.Nesa;

/// <summary>A symmetric matrix whose diagonal is known and whose other entries have a cost.</summary>
internal interface IEntrySource
{
    double[] Diagonal { get; }

    /// <summary>How many entries cost no more time than one.</summary>
    int BatchSize { get; }

    /// <summary>Whether the matrix can be probed along any direction, and not only entry by entry.</summary>
    bool CanProbe { get; }

    /// <summary>Appends the entries to <paramref name="values"/>, in order; fewer if the source has run out.</summary>
    ValueTask ReadAsync(IReadOnlyList<(int Row, int Column)> entries, List<double> values);

    /// <summary>vᵀA·eⱼ, for a unit vector v whose curvature vᵀAv is known. NaN if it cannot be had.</summary>
    ValueTask<double> ProbeAsync(double[] v, double curvature, int j);
}
