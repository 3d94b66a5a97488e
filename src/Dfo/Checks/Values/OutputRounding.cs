using Dfo.Curvature.FiniteDifferences;
using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.Checks.Values;

/// <summary>
/// The rounding that each output shows in its digits, and what it does to the formulas. Their own values hide it:
/// 100.01 − 100 has sixteen digits.
/// </summary>
internal sealed class OutputRounding
{
    private const int Witnesses = 20;

    private readonly Goal goal;
    private readonly Sample centre;
    private readonly Dictionary<int, Resolution> outputs = [];
    private readonly HashSet<Sample> seen = new(ReferenceEqualityComparer.Instance);
    private readonly double[] largest;
    private Sample latest;
    private double[]? errors;

    public OutputRounding(Goal goal, Evaluator evaluator, Sample centre)
    {
        (this.goal, this.centre, latest, largest) = (goal, centre, centre, new double[centre.Outputs.Length]);
        var others = evaluator.Samples.Where(sample => !sample.Failed && sample != centre).ToList();

        // An output that a whole search left unchanged is a constant, however few digits it has.
        foreach (int k in goal.Compiled.Modelled)
        {
            if (others.Count <= 2 * centre.Point.Length + 2
                || others.Exists(other => other.Outputs[k] != centre.Outputs[k]))
                outputs[k] = new Resolution();
        }

        // The search's last points tell the digits, unless they are so far off that they would coarsen the rounding.
        foreach (var (k, resolution) in outputs)
        {
            resolution.Observe(others.TakeLast(Witnesses).Select(other => other.Outputs[k])
                .Where(value => Math.Abs(value) < 2 * Math.Abs(centre.Outputs[k])));
        }

        Observe([centre]);
        Coarseness = outputs.Values.Select(resolution => resolution.Coarseness).DefaultIfEmpty().Max();
    }

    /// <summary>The coarsest relative rounding that was evident before the check began; 0 if none was.</summary>
    public double Coarseness { get; }

    /// <summary>Takes in the samples of one table or stencil.</summary>
    public void Observe(IEnumerable<Sample?> samples)
    {
        Sample[] fresh = [.. samples.OfType<Sample>().Where(sample => !sample.Failed && seen.Add(sample))];
        if (fresh.Length == 0) return;
        foreach (var (k, resolution) in outputs)
        {
            resolution.Observe(fresh.Select(sample => sample.Outputs[k]));
            largest[k] = Math.Max(largest[k], fresh.Max(sample => Math.Abs(sample.Outputs[k])));
        }

        (latest, errors) = (fresh.MaxBy(sample => Math.Abs(sample.Value - centre.Value))!, null);
    }

    /// <summary>Lets go of the values so far, whose last digits may be far coarser than those at the centre.</summary>
    public void Forget()
    {
        seen.Clear();
        Array.Clear(largest);
        Observe([centre]);
    }

    /// <summary>
    /// The error of a node of the tape, at the centre or in the latest stencil. A held node has none.
    /// </summary>
    public double Error(int node, IReadOnlySet<int>? held = null) =>
        (errors ??= [.. Spread(centre, held).Zip(Spread(latest, held), Math.Max)])[node];

    private double[] Spread(Sample sample, IReadOnlySet<int>? held)
    {
        var tape = goal.Compiled.Tape;
        double[] values = goal.Evaluate(sample.UserPoint, sample.Outputs), spread = new double[tape.Count];
        foreach (var (k, resolution) in outputs) spread[sample.Point.Length + k] = resolution.UpTo(largest[k]);
        for (int i = tape.Inputs; i < tape.Count; i++)
        {
            var node = tape[i];
            if (!goal.Compiled.IsUsed[i] || node.Operation == Operation.Constant || held?.Contains(i) == true) continue;
            if (node.Terms is { } terms)
            {
                spread[i] = node.Operation == Operation.Max
                    ? spread[terms.MaxBy(term => values[term])]
                    : OfSum(Array.ConvertAll(terms, term => spread[term]));
                continue;
            }

            var (right, rightError) = node.Right < 0 ? (0, 0) : (values[node.Right], spread[node.Right]);
            var partials = Calculus.Derivatives(node.Operation, values[node.Left], right, values[i]);
            if (spread[node.Left] > 0) spread[i] = Math.Abs(partials.A) * spread[node.Left];
            if (rightError > 0) spread[i] += Math.Abs(partials.B) * rightError;
        }

        return spread;
    }

    /// <summary>Many roundings never line up: four deviations of their sum bound it as well.</summary>
    private static double OfSum(double[] errors) =>
        Math.Min(errors.Sum(), 4 / Math.Sqrt(3) * Curvature.Factorizations.Vectors.Norm(errors));
}
