namespace Dfo;

/// <summary>Conditions under which each design is run, such as a corner or an experiment. Immutable.</summary>
/// <param name="label">What results call the case. A formula picks an output's member by it, as in gain[hot].</param>
/// <param name="conditions">Named numbers. Every case of a problem has the same names.</param>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1716", Justification = "It is the field's word.")]
public sealed class Case(string label, IReadOnlyDictionary<string, double>? conditions = null)
{
    /// <summary>What results call the case.</summary>
    public string Label { get; } = label ?? throw new ArgumentNullException(nameof(label));

    /// <summary>The blackbox gets them after the variables, in the order in which the first case names them.</summary>
    public IReadOnlyDictionary<string, double> Conditions { get; } =
        new OrderedDictionary<string, double>(conditions?.ToArray() ?? []);

    /// <summary>In a fit, this experiment's measurements, sigmas and columns. The loss and model are shared.</summary>
    public FitOptions? Data { get; init; }
}
