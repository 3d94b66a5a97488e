namespace Dfo;

/// <summary>The step of the algorithm that paid for an evaluation.</summary>
public enum Phase
{
    /// <summary>The start and the points around it that the first model needs.</summary>
    Start,

    /// <summary>A step that the quadratic model proposed.</summary>
    Search,

    /// <summary>A direction that the known points left uncovered.</summary>
    Poll,

    /// <summary>Looking for negative curvature when progress stalled, and stepping along it.</summary>
    Escape,

    /// <summary>The curvature check behind a verdict.</summary>
    Check,

    /// <summary>A part as it might be made, within the tolerances around a design.</summary>
    Yield,
}
