namespace Dfo.Curvature.FiniteDifferences;

/// <summary>The step that slopes imply with the curvature: what it gains, and its scaled length.</summary>
internal readonly record struct ImpliedStep(double Gain, double Distance)
{
    /// <summary>
    /// Along one direction of unit length. A step ends after one scale, since no quadratic holds further.
    /// </summary>
    public static ImpliedStep Along(double slope, double curvature)
    {
        if (slope <= 0) return default;
        double distance = curvature > slope ? slope / curvature : 1;
        return new(distance * (slope - (Math.Max(0, curvature) * distance / 2)), distance);
    }

    /// <summary>The sum of steps along directions that are orthogonal and conjugate.</summary>
    public static ImpliedStep Sum(IEnumerable<ImpliedStep> steps)
    {
        var (gain, distance) = (0.0, 0.0);
        foreach (var step in steps) (gain, distance) = (gain + step.Gain, double.Hypot(distance, step.Distance));
        return distance > 1 ? new(gain / distance, 1) : new(gain, distance);
    }
}

/// <summary>
/// The one test of a slope. In a narrow valley a slope that is tiny beside the steepest curvature can lead far down,
/// so a slope is judged by the step that it implies.
/// </summary>
/// <param name="Value">The value at x.</param>
/// <param name="Noise">A bound on the error of that value.</param>
internal sealed record Stationarity(double Value, double Noise)
{
    /// <summary>Shares of the value: a gain that is none, and one that may stay in doubt.</summary>
    private const double NegligibleGain = 1e-9, DoubtfulGain = 1e-6;

    /// <summary>A step this short counts as none, unless it gains much.</summary>
    public double Within { get; init; } = FirstOrder.StationaryWithin;

    /// <summary>What reaching the active constraints could gain. No smaller gain counts.</summary>
    public double GainDoubt { get; init; }

    /// <summary>The greatest gain that the user does not care about, if one was stated.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The gain that errors in the values hide.</summary>
    public double Hidden => (8 * Noise) + GainDoubt;

    /// <summary>Whether errors hide a gain that anyone would care about.</summary>
    public bool IsRough => 8 * Noise > 1e-2 * Size;

    public static Stationarity For(PointCheckSettings settings, double value, double noise) => new(value, noise)
    {
        Within = Math.Max(FirstOrder.StationaryWithin, settings.H ?? 0),
        GainDoubt = settings.GainDoubt,
        Tolerance = settings.Tolerance,
    };

    /// <summary>
    /// False if even the least step that the errors allow counts, true if not even the greatest does, and else null.
    /// </summary>
    public bool? Judge(ImpliedStep least, ImpliedStep most) =>
        Counts(least, Hidden + (NegligibleGain * Math.Abs(Value))) ? false
        : Counts(most, Unseen + Math.Min(DoubtfulGain * Size, Tolerance ?? double.MaxValue)) ? null
        : true;

    /// <summary>A gain that no search could be sure of. Between this and the hidden gain, nothing is claimed.</summary>
    private double Unseen => (6 * Noise) + GainDoubt;

    private double Size => Math.Max(1, Math.Abs(Value));

    private bool Counts(ImpliedStep step, double allowed) => !(step.Gain <= allowed)
        && !(step.Distance <= Within && step.Gain <= Math.Min(FirstOrder.StationaryWithin * Size, Tolerance ?? Size));
}
