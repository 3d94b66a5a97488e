namespace Dfo.Curvature;

/// <summary>The sequence in which NESA reads off-diagonal entries (Hare and Royer, Algorithms 3 and 4).</summary>
public enum Build
{
    /// <summary>Build 1: row by row, which forms many small blocks first.</summary>
    One = 1,

    /// <summary>Build 2: grows one block as fast as possible.</summary>
    Two = 2,
}
