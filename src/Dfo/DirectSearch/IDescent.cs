using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>The first-order steps of an iteration, with or without a model.</summary>
internal interface IDescent
{
    /// <summary>
    /// Whether the escape step should look for negative curvature, now that search and poll have failed.
    /// </summary>
    bool IsEscapeDue();

    /// <summary>True if the search step lowered the objective enough.</summary>
    ValueTask<bool> SearchAsync();

    /// <summary>
    /// True if the poll found reason to go on at this radius: a lower point, or a direction that was uncovered.
    /// </summary>
    ValueTask<bool> PollAsync();

    /// <summary>Shrinks the radius, or says why nothing is left to gain.</summary>
    ValueTask<Stop?> ShrinkAsync();

    /// <summary>The scale at which to check the curvature.</summary>
    double[] ScaleForCheck();

    /// <summary>Uses the curvature check's stencil. True if that showed the convergence to be premature.</summary>
    ValueTask<bool> PolishAsync();
}
