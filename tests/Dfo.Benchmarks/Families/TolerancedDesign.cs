using Dfo.Curvature.Factorizations;
using MathNet.Numerics.Distributions;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// A seeded design with 3 to 20 varying quantities and up to three limited outputs: power laws, quotients of sums,
/// resonances and saturations. A rough one has a kink or a jump in its first output. The last output is a cost.
/// </summary>
internal sealed class TolerancedDesign
{
    private readonly Func<double[], double>[] outputs;
    private readonly double[] tolerances, prices;
    private readonly bool[] isNormal;
    private readonly double[] limits;
    private readonly Random random;

    public TolerancedDesign(int seed, bool isRough, int mostVariables = 20)
    {
        random = new(seed);
        int n = (int)Math.Round(3 * Math.Pow(mostVariables / 3.0, random.NextDouble()));
        double widest = ((double[])[0.02, 0.05, 0.1, 0.2])[random.Next(4)];
        Nominal = Each(n, () => Math.Exp(Between(-3, 3)));
        tolerances = Each(n, () => widest * Between(0.3, 1));
        prices = Each(n, () => Between(0.5, 2));
        isNormal = [.. tolerances.Select(_ => random.Next(3) == 0)];
        outputs = [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => Smooth())];
        if (isRough) outputs[0] = Rough(outputs[0]);

        // The limits share a risk between 0.1% and 80%.
        double risk = 0.001 * Math.Pow(800, random.NextDouble()), each = Math.Pow(1 - risk, 1.0 / outputs.Length);
        limits = [.. outputs.Select(output => Quantile(output, each))];
    }

    public double[] Nominal { get; }

    public MinimizeOptions Options => new()
    {
        Variables = Nominal.Select((x, i) => Variable.Real($"x{i + 1}", x / 4, 4 * x) with
        {
            Varies = isNormal[i] ? $"sigma:{100 * tolerances[i] / 3}%" : $"{100 * tolerances[i]}%",
        }),
        Outputs = [$"y[{outputs.Length}]", "cost"],
        Objective = "cost",
        Constraints = [.. limits.Select((limit, k) => (Constraint)$"y[{k + 1}] <= {limit}")],
    };

    /// <summary>The cost is least where the outputs are well above their limits.</summary>
    public double[] Evaluate(double[] x)
    {
        double[] ratios = [.. x.Zip(Nominal, (value, nominal) => value / nominal)];
        double[] values = Array.ConvertAll(outputs, output => output(ratios));
        double distance = ratios.Zip(prices, (ratio, price) => price * (ratio + (1 / ratio))).Sum();
        return [.. values,
            distance - values.Zip(limits, (value, limit) => 2 * Math.Tanh((value - limit) / Math.Abs(limit))).Sum()];
    }

    public double TrueYield(IReadOnlyList<double> x, int samples)
    {
        double[] centre = [.. x.Zip(Nominal, (value, nominal) => value / nominal)], part = new double[x.Count];
        var draws = new Random(1);
        int passing = 0;
        for (int j = 0; j < samples; j++)
        {
            Draw(centre, part, draws);
            int k = 0;
            while (k < outputs.Length && outputs[k](part) <= limits[k]) k++;
            if (k == outputs.Length) passing++;
        }

        return (double)passing / samples;
    }

    private static double[] Each(int n, Func<double> draw) => [.. Enumerable.Range(0, n).Select(_ => draw())];

    private static double Dot(double[] a, double[] b) => Rows.Dot(a, b);

    private double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    private double[] Draw(double[] centre, double[] part, Random draws)
    {
        for (int i = 0; i < part.Length; i++)
            part[i] = centre[i] * (1
                + (tolerances[i] * (isNormal[i] ? Normal.Sample(draws, 0, 1) / 3 : (2 * draws.NextDouble()) - 1)));
        return part;
    }

    private double Quantile(Func<double[], double> output, double share)
    {
        double[] ones = Each(Nominal.Length, () => 1), part = new double[ones.Length];
        return Each(20_000, () => output(Draw(ones, part, random))).Order().ElementAt((int)(20_000 * share));
    }

    /// <summary>A weighted mean of the ratios, in which a few of them dominate.</summary>
    private Func<double[], double> Mean()
    {
        double[] weights = Each(Nominal.Length, () => Math.Pow(random.NextDouble(), 6));
        double sum = weights.Sum();
        return x => Dot(weights, x) / sum;
    }

    private Func<double[], double> Smooth()
    {
        var (a, b, c, d) = (Mean(), Mean(), Mean(), Mean());
        double p = Between(1, 3), q = Between(-3, -1), detuning = Between(0.6, 0.9);
        return random.Next(4) switch
        {
            0 => x => Math.Pow(a(x), p) * Math.Pow(b(x), q) * c(x),
            1 => x => (a(x) * b(x) / (c(x) + d(x))) + (0.3 * Math.Exp(q * (c(x) - 1))),
            2 => x => 1 / double.Hypot(1 - (detuning * a(x) / b(x)), 0.5 * c(x)),
            _ => x => 1 + Math.Tanh(p * (a(x) - b(x) + 0.1)) + (p * Math.Pow(c(x) - d(x), 2)),
        };
    }

    private Func<double[], double> Rough(Func<double[], double> smooth)
    {
        var other = Smooth();
        double edge = Quantile(other, Between(0.5, 0.97)), size = Quantile(smooth, 0.84) - Quantile(smooth, 0.16);
        double slope = size / (Quantile(other, 0.84) - Quantile(other, 0.16)), middle = Quantile(smooth, 0.7);
        return random.Next(2) == 0
            ? x => Math.Max(smooth(x), middle + (slope * (other(x) - edge)))
            : x => smooth(x) + (other(x) > edge ? size : 0);
    }
}
