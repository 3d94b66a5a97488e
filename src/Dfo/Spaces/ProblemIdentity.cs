using Dfo.Curvature;
using Dfo.Goals;
using Dfo.Text;

namespace Dfo.Spaces;

/// <summary>
/// What a history notes about its problem, to refuse another one and to draw a report. The start and the region are as
/// the user gave them, whatever the goal's linear constraints made of them.
/// </summary>
internal sealed record ProblemIdentity(
    string? ObjectiveName,
    string[] Names,
    double[] Start,
    Polyhedron Region,
    bool[] Logarithmic,
    bool Maximize,
    int Budget)
{
    /// <summary>The outputs, the objective and the constraints. It judges a stored row anew.</summary>
    public Goal? Goal { get; init; }

    /// <summary>Whether the rows stay in the order in which they ended, by which an asynchronous run replays.</summary>
    public bool KeepsOrder { get; init; }

    /// <summary>The files that decide the values, where a program gives them.</summary>
    public SourceFiles? Files { get; init; }

    /// <summary>Whether a run may be resumed although those have changed.</summary>
    public bool AcceptsChanges { get; init; }

    public IReadOnlyDictionary<string, string>? Units { get; init; }

    /// <summary>Where a row is one run of a design, its case stands in it as a last variable.</summary>
    public ProblemIdentity OfRuns() => Goal is not { HasRuns: true } ? this : this with
    {
        Names = [.. Names, CaseTable.Column],
        Start = [.. Start, 0],
        Region = new(
            [.. Region.Lower, double.NegativeInfinity], [.. Region.Upper, double.PositiveInfinity],
            [.. Region.Linear.Select(row => new LinearConstraint([.. row.Row, 0], row.Lower, row.Upper))]),
        Logarithmic = [.. Logarithmic, false],
    };
}
