using Dfo.Curvature;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>The first-order steps of an iteration, with or without a model.</summary>
internal interface IDescent
{
    /// <summary>Where its last step was heading; empty before the first.</summary>
    double[] Aim { get; }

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

    /// <summary>
    /// The stop that the check's verdict supports in place of the given one; null if the search goes on.
    /// </summary>
    ValueTask<Stop?> ReviewAsync(Stop end, CurvatureResult? verdict);

    /// <summary>The scale at which to check the curvature, and whatever else the search knows that may help.</summary>
    PointCheckSettings Hints();

    /// <summary>
    /// What a move of a tenth of its scale would change the objective by, for each variable; or nothing.
    /// </summary>
    double[] Effects();

    /// <summary>Uses the curvature check's stencil. True if that showed the convergence to be premature.</summary>
    ValueTask<bool> PolishAsync();
}
