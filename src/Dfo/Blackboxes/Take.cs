namespace Dfo.Blackboxes;

/// <summary>What an output is when the text holds it several times.</summary>
public enum Take
{
    /// <summary>The last of them.</summary>
    Last,

    /// <summary>The first.</summary>
    First,

    /// <summary>The greatest.</summary>
    Max,

    /// <summary>The least.</summary>
    Min,

    /// <summary>The greatest absolute value, which is never negative.</summary>
    MaxAbs,

    /// <summary>Their sum.</summary>
    Sum,

    /// <summary>Their mean.</summary>
    Mean,

    /// <summary>All of them, as a list that has the same length in every evaluation.</summary>
    All,
}
