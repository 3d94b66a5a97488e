using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// Noise, kinks and failures make the radius collapse early. So before such an end is believed, the search starts again
/// from a wider one, for as long as that gains.
/// </summary>
internal sealed class Widening : IRemedy
{
    private (double Value, int Revision) last = (double.PositiveInfinity, 0);
    private int fruitless;

    public Part Part => Part.Widening;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, cause) = (stall.At, stall.Stop.Cause);
        bool isNoise = cause == Cause.Noise && !stall.IsChecked;
        if (!isNoise && cause is not (Cause.Corner or Cause.Slope or Cause.MeasuredKink)
            && (stall.IsChecked || cause is not (Cause.Edge or Cause.Kink)))
        {
            return null;
        }

        double enough = isNoise
            ? at.Errors.Noise / 2
            : Math.Max(at.Precision.Tolerance, (cause == Cause.Edge ? 1e-5 : 1e-7) * at.Range);
        fruitless = last.Value - at.Value > enough || last.Revision != at.Scales.Revision ? 0 : fruitless + 1;

        // Noise can hide a slope from one restart by chance, so it gets a second.
        if (fruitless > (isNoise ? 1 : 0)) return null;

        // A variable that has ended up decades from the size that it started with takes its scale along.
        var outgrown = at.Scale.Index().Where(one => one.Item != at.Scales.Current[one.Index]).ToDictionary();
        if (outgrown.Any(one => Math.Abs(Math.Log10(one.Value / at.Scales.Current[one.Key])) >= 2))
            at = at.Rescaled(outgrown, isMeasured: false);
        last = (at.Value, at.Scales.Revision);
        return new(at.With(isNoise ? Math.Min(32 * at.Radius, Position.FirstRadius) : 0.1)) { IsRestart = true };
    }
}
