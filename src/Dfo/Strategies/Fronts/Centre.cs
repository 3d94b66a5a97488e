using Dfo.Trials;

namespace Dfo.Strategies.Fronts;

/// <summary>A step that the models offer: its end, what they expect there, and what that is worth.</summary>
/// <param name="Expected">The outputs that the models expect, at the step's end.</param>
/// <param name="Length">In scales.</param>
/// <param name="Clearance">The distance from its end to the nearest known point, in scales.</param>
/// <param name="Worth">What it would add to the front.</param>
internal sealed record Offer(Sample Expected, double Length, double Clearance, double Worth);

/// <summary>A design from which steps are taken, with its own trust region and the best step that it had.</summary>
internal sealed class Centre(Sample sample, double radius)
{
    public Sample Sample => sample;

    public double Radius { get; set; } = radius;

    public Offer? Offer { get; set; }

    /// <summary>The turn in which the offer was made; negative while one is due.</summary>
    public int Turn { get; set; } = -1;

    public double Promise => Turn < 0 ? double.PositiveInfinity : Offer?.Worth ?? 0;
}
