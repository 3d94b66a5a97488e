namespace Dfo.Curvature.Kkt;

/// <summary>
/// How the factorization treats a sparse pivot that is not positive enough. Both leave a sufficient H alone.
/// </summary>
public enum KktVariant
{
    /// <summary>
    /// Test whether H is to blame, and modify it only then. The cost does not grow with the modifications.
    /// </summary>
    Explicit,

    /// <summary>
    /// Modify the pivot, and afterwards undo as much as possible through a dense matrix with one row per modification.
    /// Beyond 2,500 of them, <see cref="Explicit"/> takes over.
    /// </summary>
    Implicit,
}
