namespace Dfo.Tests;

/// <summary>Watches an objective from its own side, so that no count or bound is taken from the optimizer.</summary>
internal sealed class Recorder(Func<double[], double> objective)
{
    public List<double[]> Calls { get; } = [];

    public List<double> Values { get; } = [];

    public double Evaluate(double[] x)
    {
        double[] point = [.. x];
        double value = objective(x);
        lock (Calls)
        {
            Calls.Add(point);
            Values.Add(value);
        }

        return value;
    }
}
