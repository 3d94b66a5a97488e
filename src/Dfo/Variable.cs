namespace Dfo;

/// <summary>One variable of a problem, for <see cref="MinimizeOptions.Variables"/>. Immutable.</summary>
public sealed record Variable
{
    private Variable(string name, double lower, double upper) =>
        (Name, Lower, Upper) = (name ?? throw new ArgumentNullException(nameof(name)), lower, upper);

    /// <summary>What formulas, histories and messages call the variable.</summary>
    public string Name { get; init; }

    /// <summary>The lower bound, which no evaluation crosses. It may be −∞.</summary>
    public double Lower { get; init; }

    /// <summary>The upper bound, which no evaluation crosses. It may be +∞.</summary>
    public double Upper { get; init; }

    /// <summary>The size of a large change in the variable. By default the start suggests it.</summary>
    public double? Scale { get; init; }

    /// <summary>Whether the variable is positive and searched by ratio. Its scale is then its logarithm's.</summary>
    public bool Logarithmic { get; init; }

    /// <summary>The values that the variable may take; null if it is continuous.</summary>
    public AllowedValues? Allowed { get; init; }

    /// <summary>A move of the variable below this is not worth another evaluation.</summary>
    public double? Resolution { get; init; }

    /// <summary>The variable's unit, which a report shows beside it. It changes no number.</summary>
    public string? Unit { get; init; }

    /// <summary>The variable's tolerance, such as "5%"; null if parts are made exactly.</summary>
    public Variation? Varies { get; init; }

    /// <summary>A continuous variable.</summary>
    public static Variable Real(
        string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        new(name, lower, upper);

    /// <summary>A variable that takes only whole numbers.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "It is the field's word.")]
    public static Variable Integer(
        string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Discrete(name, AllowedValues.Integers, lower, upper);

    /// <inheritdoc cref="AllowedValues.Choices"/>
    /// <param name="name">What formulas, histories and messages call the choice.</param>
    /// <param name="labels">The names of the things to choose among, which stay text.</param>
    /// <param name="properties">By name, a number for each label. Formulas name one as in material.density.</param>
    public static Variable Choice(
        string name, IEnumerable<string> labels, IReadOnlyDictionary<string, double[]>? properties = null) =>
        Discrete(name, AllowedValues.Choices(labels, properties));

    /// <summary>A variable that takes only those of the allowed values that lie within its bounds.</summary>
    public static Variable Discrete(
        string name, AllowedValues allowed,
        double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        new(name, lower, upper) { Allowed = allowed ?? throw new ArgumentNullException(nameof(allowed)) };
}
