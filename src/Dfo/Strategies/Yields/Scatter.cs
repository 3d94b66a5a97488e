using Dfo.Spaces;
using MathNet.Numerics.Distributions;

namespace Dfo.Strategies.Yields;

/// <summary>
/// How parts scatter around one design. A part is given by its offsets: for each varying variable, its distance from
/// the nominal value in standard deviations.
/// </summary>
internal sealed class Scatter
{
    private static readonly double Edge = Math.Sqrt(3);

    private readonly int[] varying;
    private readonly bool[] isNormal;
    private readonly double[] deviations, ratios;

    public Scatter(Problem problem, double[] nominal)
    {
        Nominal = nominal;
        varying = [.. Enumerable.Range(0, nominal.Length).Where(i => problem.Variations[i] is not null)];
        Names = Array.ConvertAll(varying, i => problem.Names[i]);
        isNormal = Array.ConvertAll(varying, i => problem.Variations[i]!.IsNormal);
        deviations = Array.ConvertAll(varying, i => problem.Variations[i]!.Deviation(nominal[i]));

        // A variable has a logarithm only if practically no part changes its sign.
        ratios = [.. varying.Select((i, k) => deviations[k] / nominal[i] is var ratio
            && Math.Abs(ratio) is > 1e-6 and var size && size < (isNormal[k] ? 0.21 : 0.5) ? ratio : 0)];
    }

    public double[] Nominal { get; }

    public string[] Names { get; }

    public int Size => varying.Length;

    public double[] Draw(Random random)
    {
        double[] offsets = new double[Size];
        for (int k = 0; k < Size; k++)
            offsets[k] = isNormal[k] ? Normal.Sample(random, 0, 1) : Edge * ((2 * random.NextDouble()) - 1);
        return offsets;
    }

    /// <summary>A Latin hypercube. Each of its parts is a fair draw, and together they leave fewer gaps.</summary>
    public double[][] Spread(int count, Random random)
    {
        double[][] parts = [.. Enumerable.Range(0, count).Select(_ => new double[Size])];
        int[] strata = [.. Enumerable.Range(0, count)];
        for (int k = 0; k < Size; k++)
        {
            random.Shuffle(strata);
            for (int j = 0; j < count; j++)
            {
                double share = Math.Max(1e-12, (strata[j] + random.NextDouble()) / count);
                parts[j][k] = isNormal[k] ? Normal.InvCDF(0, 1, share) : Edge * ((2 * share) - 1);
            }
        }

        return parts;
    }

    public double[] PointAt(double[] offsets)
    {
        double[] x = [.. Nominal];
        for (int k = 0; k < Size; k++) x[varying[k]] += deviations[k] * offsets[k];
        return x;
    }

    /// <summary>Null for a point that differs from the design in a variable that does not vary.</summary>
    public double[]? OffsetsOf(double[] x) =>
        x.Where((value, i) =>
            value != Nominal[i] && !(Array.IndexOf(varying, i) is >= 0 and int k && deviations[k] > 0)).Any()
            ? null
            : [.. varying.Select((i, k) => deviations[k] > 0 ? (x[i] - Nominal[i]) / deviations[k] : 0)];

    /// <summary>The offsets of the variables' logarithms, in which a power law is a plane.</summary>
    public double[] Logarithms(double[] offsets)
    {
        double[] logs = new double[Size];
        for (int k = 0; k < Size; k++)
            logs[k] = ratios[k] == 0 ? offsets[k] : Math.Log(Math.Max(0.01, 1 + (ratios[k] * offsets[k]))) / ratios[k];
        return logs;
    }

    /// <summary>How much likelier an offset would be if this variable's tolerance were halved.</summary>
    public double WeightIfHalved(int k, double offset) =>
        isNormal[k] ? 2 * Math.Exp(-1.5 * offset * offset) : Math.Abs(offset) < Edge / 2 ? 2 : 0;

    /// <summary>The square of an offset, shifted and scaled to a mean of 0 and a variance of 1.</summary>
    public double Square(int k, double offset) => ((offset * offset) - 1) / Math.Sqrt(isNormal[k] ? 2 : 0.8);
}
