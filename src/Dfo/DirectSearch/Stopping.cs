using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>When a gain or a step is too small to pay for.</summary>
internal sealed class Stopping(Position position, NoiseLevel noise)
{
    private readonly double relativeGain = Tune.G("ftol", 1e-9);
    private readonly double relativeStep = Tune.G("xtol", 1e-6);

    /// <summary>
    /// The least gain worth a step. It must be small both beside the value, or a huge first value would end the run
    /// early, and beside the decrease so far, or a large constant term would.
    /// </summary>
    public double LeastGain => Math.Max(noise.Rounding, relativeGain * Math.Min(position.Decrease, Math.Abs(position.Centre.Value)));

    public static Stop AtNoise(double bound) =>
        Stop.Because(StopReason.Converged, $"The objective is at its noise level: no step gains more than its error of about {bound:G2}.");

    /// <summary>The stop for a step to the model's minimizer that is not worth its evaluation; otherwise null.</summary>
    public Stop? Negligible(double gain, double[] point)
    {
        if (gain <= LeastGain)
            return Stop.Because(StopReason.Converged, $"The model expects a gain of {Math.Max(0, gain):G2}, within {LeastGain:G2}, and the poll finds no more.");

        // A value that tends to zero always has a gain beside it that looks large.
        double move = 0;
        for (int i = 0; i < point.Length; i++) move = Math.Max(move, Math.Abs(point[i] - position.Centre.Point[i]) / position.LocalScale(i));
        double least = gain <= Tune.G("ftol0", 1e-15) * position.Decrease ? Tune.G("xtol0", 1e-3) : gain <= Tune.G("ftol1", 1e-8) * position.Decrease ? relativeStep : 1e-3 * relativeStep;
        return move <= least
            ? Stop.Because(StopReason.Converged, $"The model's step is {move:G2} of the scale, within {least:G2}, and the poll finds no more.")
            : null;
    }
}
