using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>Tells a kink from a model that is merely poor, by five values along a step that failed.</summary>
internal sealed class KinkTest : IRemedy
{
    private int tests, rejectionsAtTest;

    public Part Part => Part.KinkWalk;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, recent) = (stall.At, stall.Evidence.Recent);
        double[] move = Frame.Difference(stall.Step.Point, at.Centre.Point);

        // Within a hundredth of a scale, a smooth objective is a cubic along any step.
        bool isDue =
            recent is { WasTried: true, HasFailed: false } && recent.Rejections - rejectionsAtTest >= 6 * (1 + tests)
            && stall.Evidence.Move < 0.01 && !stall.IsChecked && !stall.Stop.IsProvisional;
        if (!isDue || at.Precision.IsNoisy || at.Goal.Compiled.Modelled.Length == 0) return null;
        (rejectionsAtTest, tests) = (recent.Rejections, tests + 1);
        if (Array.Exists(at.Problem.Variables.Lattice.Discrete, i => move[i] != 0)) return null;

        // The centre itself may lie on the kink, so the line passes through it where there is room.
        var line = new Line(at, move);
        double from = line.Reach(-1) == -1 ? -1 : 0;
        var samples = await at.Evaluator.In(Phase.Poll).SamplesAsync(
            [.. Enumerable.Range(0, 4).Select(k => line.At(from + ((1 - from) * k / 4))), stall.Step.Point]);

        // The goal's own kinks are known, so it is the outputs that must show one.
        if (samples.Any(sample => sample is not { Failed: false }) || !at.Goal.Compiled.Modelled.Any(j =>
            TurnsCorner([.. samples.Select(sample => sample!.Outputs[j])], at.Errors.Outputs.Error(j, at.Centre))))
        {
            return null;
        }

        at = await NoiseMeasurement.MeasureAsync(at);
        return new(at, !at.Precision.IsNoisy || recent.Miss > 30 * at.Errors.Noise ? new(Cause.Corner) : stall.Stop);
    }

    /// <summary>Whether a third difference is of the size of the second ones, and more than errors explain.</summary>
    private static bool TurnsCorner(double[] values, double error)
    {
        double[] second = [.. Enumerable.Range(0, 3).Select(k => values[k] - (2 * values[k + 1]) + values[k + 2])];
        double third = Math.Max(Math.Abs(second[0] - second[1]), Math.Abs(second[1] - second[2]));
        return third > (100 * error) + (1e-2 * (values.Max() - values.Min()))
            && third > 0.4 * Vectors.SumOfMagnitudes(second);
    }
}
