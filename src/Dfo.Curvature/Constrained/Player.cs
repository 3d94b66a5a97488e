namespace Dfo.Curvature.Constrained;

/// <summary>One of the coupled problems of an equilibrium. Immutable.</summary>
public sealed record Player
{
    /// <summary>
    /// The player's problem. Its functions take all players' variables, and its derivatives cover them all.
    /// </summary>
    public required EqualityProblem Problem { get; init; }

    /// <summary>The variables, counted from 0, that this player chooses.</summary>
    public required IReadOnlyList<int> Variables { get; init; }
}
