namespace Dfo;

/// <summary>How far the other variables were fitted to a label.</summary>
public enum Refinement
{
    /// <summary>The label was never evaluated.</summary>
    Untried,

    /// <summary>It was only evaluated with values that were found for other labels.</summary>
    Probed,

    /// <summary>A search began, and ended early: it could no longer be expected to win, or the run stopped.</summary>
    Partly,

    /// <summary>A search ran to its end.</summary>
    Fully,
}
