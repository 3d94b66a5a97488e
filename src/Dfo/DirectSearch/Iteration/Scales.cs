using Dfo.Spaces;

namespace Dfo.DirectSearch.Iteration;

/// <summary>The size of a large change in each variable, as the frame was built on it.</summary>
internal sealed record Scales(Problem Problem, double[] Current)
{
    /// <summary>Counts the fresh starts, after each of which the models' weights no longer hold.</summary>
    public int Revision { get; private init; }

    /// <summary>The effect of each variable's own first step: +∞ if it failed, NaN if there was none.</summary>
    public double[] FirstEffects { get; init; } = Array.ConvertAll(Current, _ => double.NaN);

    /// <summary>Those that the user gave or that were measured, which do not follow the centre.</summary>
    private bool[] IsFixed { get; init; } = Array.ConvertAll(Problem.Scale, given => !double.IsNaN(given));

    private double[] AtRevision { get; init; } = Current;

    public bool IsGuessed(int variable) => double.IsNaN(Problem.Scale[variable]);

    /// <summary>Whether a scale can change without turning the frame, and its variable's size says something.</summary>
    public bool MayFollow(int variable) =>
        IsGuessed(variable) && Problem.Variables.IsLoose(variable) && Problem.Variables.Lattice[variable] is null;

    public double Width(int variable) =>
        Problem.Variables.Region.Upper[variable] - Problem.Variables.Region.Lower[variable] is > 0 and var width
            ? width
            : double.PositiveInfinity;

    /// <summary>The scales near a point, which may be far from the start.</summary>
    public double[] Near(double[] x) => [.. Current.Select((size, i) =>
        IsFixed[i] ? size : Math.Min(Math.Max(Math.Abs(x[i]), Math.Min(size, 1)), Width(i)))];

    /// <param name="sizes">The new scale of each variable that changes.</param>
    /// <param name="isMeasured">Whether they should hold wherever the centre goes.</param>
    public Scales With(Dictionary<int, double> sizes, bool isMeasured)
    {
        double[] current = [.. Current.Select((size, i) => sizes.GetValueOrDefault(i, size))];
        bool[] isFixed = [.. IsFixed.Select((was, i) => sizes.ContainsKey(i) ? isMeasured || !IsGuessed(i) : was)];
        return this with { Current = current, AtRevision = current, IsFixed = isFixed, Revision = Revision + 1 };
    }

    /// <summary>
    /// Moves each guessed scale toward its variable's size, in logarithm: a rate or an amplitude may have decades to
    /// go. It shrinks slowly and only so far, since the variable may merely be passing through 0.
    /// </summary>
    public Scales Following(double[] x) => this with
    {
        Current = [.. Current.Select((size, i) =>
        {
            if (IsFixed[i] || !MayFollow(i)) return size;

            // A scale that was pooled with its neighbours' keeps that proportion.
            double pooled = AtRevision[i] / Math.Abs(Problem.Variables.Start[i]) is > 0.2 and < 5 and var own ? own : 1;
            double ratio = Math.Min(Math.Max(pooled * Math.Abs(x[i]), 0.3 * AtRevision[i]), Width(i)) / size;
            return size * Math.Pow(ratio, ratio > 1 ? 0.5 : Problem.Goal.IsFit ? 0.2 : 0);
        })],
    };
}
