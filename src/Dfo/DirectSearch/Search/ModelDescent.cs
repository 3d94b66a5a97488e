using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Poll;
using Dfo.Evaluation;

namespace Dfo.DirectSearch.Search;

/// <summary>Search by the model's step, poll where its points leave a gap, and shrink only once they leave none.</summary>
internal sealed class ModelDescent : IDescent
{
    private readonly double lo = Tune.G("lo", 0.01), good = Tune.G("good", 0.7), grow = Tune.G("grow", 2), keep = Tune.G("keep", 0.5), reach = Tune.G("reach", 3), plen = Tune.G("plen", 0.5), shrink = Tune.G("shrink", 0.5), fine = Tune.G("fine", 1e-3), least = Tune.G("least", 1e-9);

    private readonly Gateway gateway;
    private readonly Position position;
    private readonly NoiseLevel noise;
    private readonly Stopping stopping;
    private readonly Neighbourhood neighbours;
    private readonly ModelFit fit;
    private readonly ModelStep stepper;
    private readonly Metric metric;
    private readonly Coverage coverage;
    private readonly double[] step;
    private readonly double[] direction;
    private bool hasModel;
    private bool wasTried;
    private double expected;
    private Stop? negligible;
    private int polls;
    private int streak;
    private double radiusAtProgress;
    private double valueAtProgress = double.PositiveInfinity;
    private int nextScan;
    private double valueAtRestart = double.PositiveInfinity;

    public ModelDescent(Gateway gateway, Position position, NoiseLevel noise)
    {
        (this.gateway, this.position, this.noise) = (gateway, position, noise);
        int capacity = ModelFit.Capacity(position.Size);
        stopping = new Stopping(position, noise);
        neighbours = new Neighbourhood(gateway, position, capacity);
        fit = new ModelFit(position, neighbours, capacity);
        stepper = new ModelStep(position, neighbours, fit.Model);
        metric = new Metric(position.Frame, position.Scale);
        coverage = new Coverage(position.Size);
        step = new double[position.Size];
        direction = new double[position.Size];
    }

    public bool HasStalled
    {
        get
        {
            if (position.Radius > radiusAtProgress / Tune.G("stall", 32) || negligible is not null || position.Radius < fine || gateway.Paid < nextScan) return false;
            nextScan = gateway.Paid + (2 * position.Size * (position.Size + 3));
            radiusAtProgress = position.Radius;
            return true;
        }
    }

    public async ValueTask<bool> SearchAsync()
    {
        if (position.Centre.Value < valueAtProgress) (valueAtProgress, radiusAtProgress) = (position.Centre.Value, position.Radius);
        Propose();
        double length = Vectors.Norm(step);
        double[] point = position.PointAt(step);
        negligible = length < 0.9 * position.Radius || expected <= noise.Rounding ? stopping.Negligible(expected, point) : null;
        wasTried = negligible is null && length > Tune.G("tiny", 1e-3) * position.Radius;
        if (!wasTried) return false;

        gateway.Phase = Phase.Search;
        List<double[]> steps = [step];
        List<double> gains = [expected];
        if (gateway.BatchSize > 1) AddCandidates(steps, gains, length);
        double[] values = await gateway.ValuesAsync([point, .. steps.Skip(1).Select(s => position.PointAt(s))]);
        int best = 0;
        for (int k = 1; k < gains.Count; k++) if (values[k] < values[best] || double.IsNaN(values[best])) best = k;
        double ratio = (position.Centre.Value - values[best]) / gains[best];
        length = Vectors.Norm(steps[best]);
        if (Tune.G("v", 0) > 0) Console.WriteLine($"{gateway.Paid,4} f={gateway.Best!.Value:E6} rad={position.Radius:E1} len={length / position.Radius:F2} exp={expected:E1} ratio={ratio:F2} polls={polls} c={fit.Warp.Knee:E1} noise={fit.Noise:E1} gam={string.Join(" ", fit.Covariance.Shares.Select(v => v.ToString("F1")))}");
        streak = ratio > good && length > 0.9 * position.Radius ? streak + 1 : 0;
        if (!(ratio > lo)) return false;
        double growth = ratio <= good ? 1 : streak > 4 ? Math.Min(streak - 2, 10) : grow;
        position.Radius = Math.Max(keep * position.Radius, growth * length);
        polls = 0;
        return true;
    }

    private void AddCandidates(List<double[]> steps, List<double> gains, double length)
    {
        double[] radii = length > 0.9 * position.Radius ? [Tune.G("b1", 2), Tune.G("b2", 0)] : [Tune.G("b3", 0) * length / position.Radius];
        foreach (double r in radii.Where(r => r > 0).Take(gateway.BatchSize - 1))
        {
            double[] other = new double[position.Size];
            double gain = fit.Gain(stepper.Find(r, other));
            if (!(Math.Abs(Vectors.Norm(other) - length) > 0.2 * length)) continue;
            steps.Add(other);
            gains.Add(gain);
        }

        double size = Tune.G("bl", 0.5) * Math.Max(length, Tune.G("bm", 0.1) * position.Radius), shift = Tune.G("bs", 1);
        coverage.Clear();
        for (int i = 0; i < neighbours.Count; i++)
        {
            double[] d = [.. neighbours[i].Step.Select((v, k) => v - (shift * step[k]))];
            double far = Vectors.Norm(d) / size;
            if (far > 0) coverage.Add(d, size * Math.Pow(Math.Max(1, far), Tune.G("bp", 2)));
        }

        coverage.Add(step, Math.Max(length, size) * Math.Max(1, length / size));
        double[] centre = position.PointAt([.. step.Select(v => shift * v)]);
        while (steps.Count < gateway.BatchSize)
        {
            coverage.LeastCovered(direction);
            double[] extra = position.StepAcross(centre, direction, Rows.Dot(direction, fit.Model.Gradient) > 0 ? -1 : 1, size);
            coverage.Add(extra, size);
            Rows.AddTo(extra, shift, step);
            steps.Add(extra);
        }
    }

    public async ValueTask<bool> PollAsync()
    {
        if (polls >= position.Size) return false;
        coverage.Clear();
        for (int i = 0; i < neighbours.Count && neighbours[i].Distance <= reach * position.Radius; i++) coverage.Add(neighbours[i].Step, position.Radius);
        if (wasTried) coverage.Add(step, position.Radius);
        if (coverage.IsComplete()) return false;
        if (wasTried && gateway.BatchSize > 1 && Tune.G("bpoll", 1) == 0)
        {
            polls += gateway.BatchSize - 1;
            return true;
        }

        List<double[]> points = [];
        do
        {
            coverage.LeastCovered(direction);
            double[] poll = position.StepAcross(position.Centre.Point, direction, hasModel && Rows.Dot(direction, fit.Model.Gradient) > 0 ? -1 : 1, plen * position.Radius);
            if (gateway.Knows(position.PointAt(poll)) || neighbours.Failed.Any(f => Rows.Dot(f.Step, poll) > 0.9 * f.Distance * f.Distance))
                poll = position.StepAcross(position.Centre.Point, direction, Rows.Dot(direction, poll) > 0 ? -1 : 1, plen * position.Radius);
            points.Add(position.PointAt(poll));
            coverage.Add(direction, 1);
            polls++;
        }
        while (points.Count < gateway.BatchSize && (points.Count < position.Size || !coverage.IsComplete()));
        gateway.Phase = Phase.Poll;
        await gateway.ValuesAsync(points);
        return true;
    }

    public async ValueTask<Stop?> ShrinkAsync()
    {
        polls = 0;
        if (Tune.G("v", 0) > 0) Console.WriteLine($"{gateway.Paid,4} shrink rad={position.Radius:E1} exp={expected:E1} negl={negligible is not null} noise={fit.Noise:E1} bound={noise.Bound:E1}");
        bool isFlat = neighbours.Count > 1 && neighbours[0].Rise == 0 && position.Decrease > 0;
        if (isFlat || expected < Tune.G("nsus", 1) * fit.Noise) await noise.MeasureAsync();
        if (noise.IsCurrent && noise.Bound > Math.Max(100 * noise.Rounding, stopping.LeastGain) && expected <= noise.Bound && Spread() <= Tune.G("nspread", 4) * noise.Bound)
            return Restart(noise.Bound, Tune.G("nrest", 16) * position.Radius) ? null : Stopping.AtNoise(noise.Bound);
        if (negligible is not null && position.Radius <= fine && gateway.Best == position.Centre) return negligible;
        if (negligible is not null && position.Radius <= fine && position.Centre.Value - gateway.Best!.Value <= stopping.LeastGain) return negligible;
        if (position.Radius < least)
            return Restart(1e3 * stopping.LeastGain, 1e-3) ? null : Stop.Because(StopReason.Converged, $"The radius, {position.Radius:G2} of the scale, is below {least:G2}; the objective may not be smooth here.");
        position.Radius = negligible is not null && position.Radius > fine ? Math.Max(fine, position.Radius * Tune.G("jump", 0.1)) : position.Radius * (wasTried ? shrink : Tune.G("jump2", 0.1));
        return null;
    }

    public async ValueTask<bool> PolishAsync()
    {
        double before = position.Centre.Value;
        if (negligible is not null)
        {
            position.MoveToBest();
            Propose();
            gateway.Phase = Phase.Search;
            if (expected > noise.Rounding && Vectors.Norm(step) > 1e-13) await gateway.ValueAsync(position.PointAt(step));
        }

        return before - gateway.Best!.Value > Math.Max(Math.Max(2 * noise.Bound, 100 * stopping.LeastGain), 1e-9 * position.Decrease);
    }

    private double Spread()
    {
        double spread = 0;
        for (int i = 0; i < neighbours.Count && neighbours[i].Distance <= position.Radius; i++) spread = Math.Max(spread, neighbours[i].Rise);
        return spread;
    }

    private bool Restart(double gain, double radius)
    {
        if (!(valueAtRestart - position.Centre.Value > gain)) return false;
        valueAtRestart = position.Centre.Value;
        position.Radius = Math.Max(position.Radius, Math.Min(radius, Position.FirstRadius));
        return true;
    }

    private void Propose()
    {
        if (hasModel) metric.Learn(fit.Model.Hessian);
        neighbours.Update();
        hasModel = fit.Run();
        Array.Clear(step);
        expected = hasModel ? fit.Gain(stepper.Find(1, step)) : 0;
    }
}
