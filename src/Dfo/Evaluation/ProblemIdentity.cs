using Dfo.Curvature;

namespace Dfo.Evaluation;

/// <summary>What a history notes about its problem, to refuse another one and to draw a report.</summary>
internal sealed record ProblemIdentity(
    string? ObjectiveName,
    string[] Names,
    double[] Start,
    Polyhedron Region,
    bool[] Logarithmic,
    bool Maximize,
    int Budget);
