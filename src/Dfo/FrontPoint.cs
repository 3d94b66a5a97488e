using Dfo.Goals;

namespace Dfo;

/// <summary>A feasible design that no other known one beats in every objective. Immutable.</summary>
public sealed class FrontPoint
{
    private FrontPoint(double[] x, double[] objectives, IReadOnlyDictionary<string, double> outputs) =>
        (X, Objectives, Outputs) = (x.AsReadOnly(), objectives.AsReadOnly(), outputs);

    /// <summary>The point, in your variables.</summary>
    public IReadOnlyList<double> X { get; }

    /// <summary>The value of each objective, in order.</summary>
    public IReadOnlyList<double> Objectives { get; }

    /// <summary>The outputs and definitions, as in <see cref="MinimizeResult.Outputs"/>.</summary>
    public IReadOnlyDictionary<string, double> Outputs { get; }

    internal static FrontPoint Of(Goal goal, double[] x, Reading reading) => new(
        x,
        [.. reading.Objectives.Zip(goal.Statement.Objectives, (value, one) =>
            one.Maximize == true ? 0 - value : value)],
        goal.NamedOutputs(x, reading.Outputs));
}
