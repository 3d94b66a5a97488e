namespace Dfo.Curvature.Factorizations;

/// <summary>How many eigenvalues of a symmetric matrix are positive, negative and zero.</summary>
internal readonly record struct Inertia(int Positive, int Negative, int Zero);
