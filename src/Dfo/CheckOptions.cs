using Dfo.Curvature;

namespace Dfo;

/// <summary>How to check the curvature of an objective at a point. Immutable; every member has a default.</summary>
public sealed record CheckOptions
{
    /// <summary>
    /// The finite-difference step, in the variables divided by <see cref="Scale"/>. By default it is chosen.
    /// </summary>
    public double? H { get; init; }

    /// <summary>A Lipschitz constant of the Hessian, in your variables. With it the verdict is certified.</summary>
    /// <remarks>
    /// It and <see cref="Noise"/> are the objective's. No verdict on an active constraint is certified.
    /// </remarks>
    public double? Lipschitz { get; init; }

    /// <summary>A bound on the absolute error of each value.</summary>
    public double? Noise { get; init; }

    /// <summary>How to look for negative curvature.</summary>
    public NesaOptions Nesa { get; init; } = new();

    /// <summary>Lower bounds, which no evaluation crosses. An entry may be −∞.</summary>
    public IEnumerable<double>? Lower { get; init; }

    /// <summary>Upper bounds, which no evaluation crosses. An entry may be +∞.</summary>
    public IEnumerable<double>? Upper { get; init; }

    /// <summary>Linear equalities and inequalities, which no evaluation breaks by more than rounding.</summary>
    public IEnumerable<LinearConstraint>? Linear { get; init; }

    /// <summary>The size of a large change in each variable. The default is all ones.</summary>
    public IEnumerable<double>? Scale { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Names"/>
    public IEnumerable<string>? Names { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Outputs"/>
    public IEnumerable<string>? Outputs { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Objective"/>
    public Objective? Objective { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Maximize"/>
    public bool Maximize { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Constraints"/>
    public IEnumerable<Constraint>? Constraints { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Definitions"/>
    public IEnumerable<KeyValuePair<string, string>>? Definitions { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Feasibility"/>
    public double? Feasibility { get; init; }

    /// <summary>The most evaluations to pay for. By default there is no limit.</summary>
    public int? Budget { get; init; }

    /// <summary>How many evaluations may run at once. The default is 1.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>Seeds the directions along which noise and the Lipschitz constant are estimated.</summary>
    public int Seed { get; init; }

    /// <inheritdoc cref="MinimizeOptions.Fit"/>
    internal FitOptions? Fit { get; init; }
}
