namespace Dfo;

/// <summary>How many of the parts that are made to one design meet all its constraints. Immutable.</summary>
public sealed record YieldResult
{
    internal YieldResult()
    {
    }

    /// <summary>The nominal design.</summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The share of parts that pass, from 0 to 1; NaN if the run ended before anything was known.</summary>
    public double Yield { get; internal init; } = double.NaN;

    /// <summary>The true yield lies within this of <see cref="Yield"/> in about 19 runs of 20.</summary>
    public double Error { get; internal init; } = double.NaN;

    /// <summary>Whether the yield was counted among runs, because the models of the outputs did not serve.</summary>
    public bool IsSampled { get; internal init; }

    /// <summary>What the estimate rests on, or why there is none.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>How many evaluations the whole run paid for.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>The yield of each constraint on its own, in order.</summary>
    public IReadOnlyList<ConstraintYield> Constraints { get; internal init; } = [];

    /// <summary>The spread of each output and definition. A list's members are named as in s[3].</summary>
    public IReadOnlyList<OutputSpread> Outputs { get; internal init; } = [];

    /// <summary>
    /// For each variable that varies, the yield if its tolerance alone were halved. Empty without models.
    /// </summary>
    public IReadOnlyDictionary<string, double> YieldIfHalved { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The yield that <see cref="MinimizeOptions.Yield"/> asked for; otherwise NaN.</summary>
    public double Target { get; internal init; } = double.NaN;

    /// <summary>With a target, the optimum that ignores the tolerances; otherwise empty.</summary>
    public IReadOnlyList<double> NominalX { get; internal init; } = [];

    /// <summary>The objective at <see cref="NominalX"/>, or NaN.</summary>
    public double NominalF { get; internal init; } = double.NaN;

    /// <summary>A rough estimate of the yield at <see cref="NominalX"/>, or NaN.</summary>
    public double NominalYield { get; internal init; } = double.NaN;

    /// <summary>A count among a few parts shows nothing, even if all of them passed.</summary>
    internal bool Reaches(double target) => Yield >= target && Error <= Math.Max(0.02, 1 - target);
}

/// <summary>How many parts meet one constraint. Immutable.</summary>
public sealed record ConstraintYield
{
    internal ConstraintYield(string text, double yield, Histogram? histogram) =>
        (Text, Yield, Histogram) = (text, yield, histogram);

    /// <summary>The constraint as it was given.</summary>
    public string Text { get; }

    /// <summary>The share of parts that meet it. A part whose evaluation fails meets no constraint.</summary>
    public double Yield { get; }

    internal Histogram? Histogram { get; }
}

/// <summary>How one output differs between parts. Immutable.</summary>
public sealed record OutputSpread
{
    internal OutputSpread(string name, double mean, double deviation, IReadOnlyDictionary<string, double> shares) =>
        (Name, Mean, Deviation, Shares) = (name, mean, deviation, shares);

    /// <summary>The name of the output or the definition.</summary>
    public string Name { get; }

    /// <summary>Its mean over the parts.</summary>
    public double Mean { get; }

    /// <summary>Its standard deviation.</summary>
    public double Deviation { get; }

    /// <summary>
    /// The share of its variance that each varying variable causes alone. What is left to 1 is due to several together,
    /// or is not explained by the models. Empty without models.
    /// </summary>
    public IReadOnlyDictionary<string, double> Shares { get; }
}

/// <summary>The shares of parts in equal bins of a limited quantity. Histories store it as it is.</summary>
/// <param name="Low">Where the first bin begins.</param>
/// <param name="High">Where the last bin ends.</param>
/// <param name="Passing">For each bin, the share of all parts that lie in it and meet the constraint.</param>
/// <param name="Failing">The same for those that break it.</param>
/// <param name="Limits">The limits that are constants.</param>
internal sealed record Histogram(double Low, double High, double[] Passing, double[] Failing, double[] Limits);
