using Dfo.Curvature;

namespace Dfo;

/// <summary>A point at which one or more of several local searches ended. Immutable.</summary>
public sealed record Minimum
{
    internal Minimum()
    {
    }

    /// <summary>The point, in your variables.</summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The objective's value there.</summary>
    public double F { get; internal init; }

    /// <summary>How many searches ended here, or were cut short on their way here.</summary>
    public int Count { get; internal init; }

    /// <summary>Whether the point meets every constraint.</summary>
    public bool Feasible { get; internal init; } = true;

    /// <summary>Why the first of them ended. Only a converged one has found a minimum.</summary>
    public StopReason Stop { get; internal init; }

    /// <summary>The verdict there; null if none was asked for.</summary>
    public CurvatureResult? Curvature { get; internal init; }
}
