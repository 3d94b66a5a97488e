namespace Dfo.Curvature.Constrained;

/// <summary>The check of an equilibrium, player by player. Immutable.</summary>
public sealed class EquilibriumResult
{
    internal EquilibriumResult(OptimalityResult[] players) => Players = Array.AsReadOnly(players);

    /// <summary>Each player's result, with the others' variables held fixed.</summary>
    public IReadOnlyList<OptimalityResult> Players { get; }

    /// <summary>
    /// True if the point is a strict local minimizer for every player; false if one can improve, or its constraints do
    /// not hold; null if neither was shown.
    /// </summary>
    public bool? IsEquilibrium =>
        Players.Any(IsRefuted) ? false
        : Players.All(player => player.Status == OptimalityStatus.Minimizer) ? true
        : null;

    /// <summary>One line per player.</summary>
    public override string ToString() =>
        string.Join(Environment.NewLine, Players.Select((player, k) => $"Player {k + 1}: {player}"));

    private static bool IsRefuted(OptimalityResult player) =>
        player.Status is OptimalityStatus.Saddle or OptimalityStatus.NotStationary or OptimalityStatus.Infeasible;
}
