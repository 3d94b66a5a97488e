namespace Dfo.Goals;

/// <summary>
/// One number that must be at most 0, or equal to 0. A constraint has a row for each limit, each member of a list, and
/// each piece of a maximum that it bounds from above.
/// </summary>
/// <param name="Node">Its place on the tape. For an equality it is the left side less the right.</param>
/// <param name="Constraint">The user's constraint that it is part of.</param>
/// <param name="IsEquality">Whether it must equal 0.</param>
internal readonly record struct Row(int Node, int Constraint, bool IsEquality)
{
    /// <summary>By how much, and on which side, a value misses.</summary>
    public double Gap(double value) => IsEquality ? value : Math.Max(0, value);
}
