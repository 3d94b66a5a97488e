using Dfo.Curvature;
using Dfo.Trials;

namespace Dfo.DirectSearch.Iteration;

/// <summary>The one test of convergence. It is pure: it reads numbers, and says what holds the search up.</summary>
internal static class Convergence
{
    /// <summary>The model is believed to see nothing only from points this close, in units of the scale.</summary>
    public const double Fine = 1e-3;

    /// <summary>In radii: a longer step is held by the trust region, and says nothing of what lies beyond.</summary>
    private const double Held = 0.9;

    /// <summary>A tolerance is met from points that rise by at most this many tolerances.</summary>
    private const double TolerancesOfRise = 2;

    /// <summary>Whether the models' step is worth its evaluation. A tiny one is lost among the fit's points.</summary>
    public static bool IsWorthTrying(Evidence e) =>
        !IsAtEdge(e) && Negligible(e) is null && !IsLeftToCheck(e) && e.Reach > 1e-7;

    /// <summary>What holds the search up, now that its step was rejected or not worth trying.</summary>
    public static Stop Diagnose(Evidence e)
    {
        var (p, recent) = (e.Precision, e.Recent);
        var negligible = recent.WasTried ? null : Negligible(e);

        if (IsAtEdge(e)) return e.Extent <= 0.01 ? new(Cause.Edge) { Edges = e.Edges } : new(Cause.NoProgress);

        // Polls would confirm these ends at a higher price than the check does.
        if (!recent.WasTried && (IsLeftToCheck(e) || (negligible is not null && IsSure(e))))
            return (negligible ?? new(Cause.Predicted, e.Gain)) with { IsProvisional = true };
        if (e is { MayEndEarly: true, HasCheck: true, IsModelFree: true, Recent: { WasTried: true, MissesInRow: >= 2 } }
            && (e.Reach < Held || e.Extent > 30 * Fine)
            && e.Gain + recent.Miss <= Math.Max(1e-6 * p.Size, e.Insignificant))
        {
            return new(Cause.LostInNoise, e.Gain) { IsProvisional = true };
        }

        // A model is good to a small part of the changes that it fits, so a coarse tolerance is met from further away.
        bool isClose = e.Extent <= Fine || e.IsResolved
            || (e.Reach < 0.5 && e.Extent <= 0.1 && e.Rise.Near < TolerancesOfRise * p.Given);
        bool isSettled = negligible is not null && isClose && !e.HasGained;

        // At a kink, the curvature that nearby values imply grows without limit as they come closer.
        if (e.Extent < 1e-11 || (e.Extent < 1e-5 && isSettled && e.Rise.Wide > 1e4 * e.Extent * e.Extent * p.Range))
            return new(Cause.Kink, e.Extent);
        if (p.IsNoisy && e.Gain <= p.Noise && e.Rise.Near <= 4 * p.Noise && !(isSettled && p.Given > 0))
            return new(Cause.Noise, e.Gain, p.Noise);
        return isSettled ? negligible! : new(Cause.NoProgress);
    }

    /// <summary>Whether a model that has twice been right expects far less than the user's tolerance.</summary>
    private static bool IsSure(Evidence e) =>
        e is { MayEndEarly: true, IsModelFree: true, Reach: < 0.1, Recent.Hits: >= 2 }
        && e.Gain <= 0.01 * e.Precision.Given && e.Precision.Given > 0;

    /// <summary>The given end, unless it claims convergence at a point that the check found not stationary.</summary>
    public static Stop Review(Stop end, CurvatureResult? verdict) =>
        end is { Reason: StopReason.Converged, Cause: not (Cause.KinkMinimum or Cause.NoisyKinkMinimum) }
        && verdict is { Stationary: false } or { HasKink: true }
            ? end with { Cause = verdict.HasKink ? Cause.MeasuredKink : Cause.Slope }
            : end;

    /// <summary>
    /// The factor for the radius after no progress. A model that sees nothing goes straight to where it would be
    /// believed, since each radius on the way would cost n polls.
    /// </summary>
    public static double Shrinkage(Evidence e)
    {
        double given = e.Precision.Given, rise =
            given > 0 ? 0.7 * Math.Sqrt(TolerancesOfRise * given / e.Rise.Near) : 0;
        return e.Recent.WasTried ? 0.5
            : Negligible(e) is null ? 0.1
            : Math.Clamp(0.9 * Math.Max(Fine / e.Extent, rise), 0.01, 0.5);
    }

    /// <summary>An edge is found by bisection alone, where each digit costs as much as the last.</summary>
    private static bool IsAtEdge(Evidence e) => e.Edges is not []
        && e.Gain * e.Chance <= Math.Max(e.Precision.Tolerance, 1e-6 * e.Precision.Range);

    /// <summary>Whether the model has just been right, and the check's stencil can finish its step.</summary>
    private static bool IsLeftToCheck(Evidence e) =>
        e is { MayEndEarly: true, HasCheck: true, IsModelFree: true, IsFeasible: true, Recent.Hits: > 0, Reach: < 0.5 }
        && (e.Gain <= 1e-7 * e.Precision.Size || (e.Move <= 1e-4 && e.Gain <= 1e-8 * e.Precision.Range));

    /// <summary>Why the models' step is not worth its evaluation; null if it is.</summary>
    private static Stop? Negligible(Evidence e)
    {
        var p = e.Precision;

        // Among values that have all but vanished, a model fits rounding, and its gains are not real.
        if (e is { MayVanish: true, Recent.MissesInRow: > 0 } && p.Value >= 0 && p.Value <= p.Nothing)
            return new(Cause.Vanished, p.Value);
        double hopeless = Math.Max(p.Nothing, p.Tolerance * Math.Min(1, 10 * e.Extent) * (p.Given > 0 ? 0.1 : 1));
        if (e.Reach >= Held && e.Gain > hopeless) return null;
        if (e.Gain <= p.Tolerance)
        {
            var cause =
                p.Tolerance > p.Given ? Cause.SmallGain : p.Given <= p.Noise ? Cause.LastDigit : Cause.Tolerance;
            return new(cause, e.Gain, p.Tolerance);
        }

        // Beside a value that tends to zero every gain looks large, so there the step decides: the less it gains, the
        // sooner.
        double least = e.Gain <= 1e-15 * p.Range ? 1e-3 : e.Gain <= 1e-8 * p.Range ? 1e-6 : 1e-10;
        return e is { HasResolution: true, Move: <= 1e-6 } ? new(Cause.Resolution)
            : e.Move <= least ? new(Cause.SmallStep, e.Move, least)
            : null;
    }
}
