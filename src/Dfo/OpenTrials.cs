namespace Dfo;

/// <summary>What <see cref="Logbook.Ask"/> answers. Immutable.</summary>
public sealed class OpenTrials
{
    internal OpenTrials(Trial[] trials, MinimizeResult? result) =>
        (Trials, Result) = (Array.AsReadOnly(trials), result);

    /// <summary>
    /// The trials to evaluate: those not yet told, then new ones. It is empty once the run has ended.
    /// </summary>
    public IReadOnlyList<Trial> Trials { get; }

    /// <summary>The result once the run has ended, and null until then.</summary>
    public MinimizeResult? Result { get; }

    /// <summary>The result if the run were cancelled now.</summary>
    internal MinimizeResult SoFar { get; init; } = new();
}
