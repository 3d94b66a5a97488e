using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>When a gain or a step is too small to pay for.</summary>
internal sealed class Stopping(Position position, NoiseLevel noise)
{
    private const double RelativeGain = 1e-9;

    /// <summary>
    /// The least gain worth a step. It must be small both beside the value, or a huge first value would end the run
    /// early, and beside the decrease so far, or a large constant term would.
    /// </summary>
    public double LeastGain =>
        Math.Max(noise.Rounding, RelativeGain * Math.Min(position.Range, Math.Abs(position.Centre.Value)));

    public static Stop AtNoise(double bound) => Stop.Because(
        StopReason.Converged,
        $"The objective is at its noise level: no step gains more than its error of about {bound:G2}.");

    /// <summary>
    /// The stop for a step to the model's minimizer that is not worth its evaluation; otherwise null.
    /// </summary>
    public Stop? Negligible(double gain, double[] point)
    {
        if (gain <= LeastGain)
        {
            double expected = Math.Max(0, gain);
            return Stop.Because(
                StopReason.Converged,
                $"The model expects a gain of {expected:G2}, within {LeastGain:G2}, and the poll finds no more.");
        }

        // Beside a value that tends to zero every gain looks large, so there the step decides: the less it gains, the
        // sooner.
        double move = Move(point);
        double least = gain <= 1e-15 * position.Range ? 1e-3 : gain <= 1e-8 * position.Range ? 1e-6 : 1e-10;
        return move <= least
            ? Stop.Because(
                StopReason.Converged,
                $"The model's step is {move:G2} of the scale, within {least:G2}, and the poll finds no more.")
            : null;
    }

    public bool IsWorthPolishing(double gain, double[] point) => gain > noise.Resolution && Move(point) > 1e-9;

    private double Move(double[] point)
    {
        double move = 0;
        for (int i = 0; i < point.Length; i++)
            move = Math.Max(move, Math.Abs(point[i] - position.Centre.Point[i]) / position.LocalScale(i));
        return move;
    }
}
