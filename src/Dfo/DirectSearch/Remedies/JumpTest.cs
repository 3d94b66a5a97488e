using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Spaces;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// A narrow valley or a kink can pass for a jump among scattered points. So the first jump is believed only if it keeps
/// its height while the gap across it is halved again and again.
/// </summary>
internal sealed class JumpTest(Planner planner) : IRemedy
{
    private int next;

    public Part Part => Part.Jumps;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, jump) = (stall.At.In(Phase.Poll), planner.Points.Jump);
        jump.IsConfirmed |= planner.IsRough;
        if (jump.IsConfirmed || stall.IsChecked || (at.Evaluator.Paid < next && !stall.IsEnding)) return null;
        var (low, high) = (at.Centre, jump.Beyond.FirstOrDefault(sample => sample.Point.Index().All(x =>
            at.Problem.Variables.Lattice[x.Index] is null || x.Item == at.Centre.Point[x.Index])));
        if (high is null) return null;
        var line = new Line(at, Frame.Difference(high.Point, low.Point));
        double height = high.Value - low.Value, middle = 0.5;
        for (double step = 0.25; step > 0.01; step /= 2)
        {
            next = at.Evaluator.Paid + (3 * (at.Size + 1));
            if (await line.SampleAsync(middle) is not { Failed: false } sample) return null;
            bool isHigh = sample.Value > (low.Value + high.Value) / 2;
            (low, high, middle) = isHigh ? (low, sample, middle - step) : (sample, high, middle + step);
            if (high.Value - low.Value < 0.7 * height) return null;
        }

        jump.IsConfirmed = true;
        return new(at.With(Math.Max(at.Radius, Vectors.Norm(at.Frame.Step(at.Centre.Point, high.Point)))));
    }
}
