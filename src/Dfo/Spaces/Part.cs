namespace Dfo.Spaces;

/// <summary>Each remedy and special case of the search, so that a benchmark can switch it off and measure it.</summary>
[Flags]
internal enum Part
{
    None = 0,
    Escape = 1 << 0,
    NoiseTable = 1 << 1,
    Rescaling = 1 << 2,
    KinkWalk = 1 << 3,
    Widening = 1 << 4,
    Insensitive = 1 << 5,
    DiscreteGlance = 1 << 6,
    DiscreteNeighbours = 1 << 7,
    Refitting = 1 << 8,
    Restoration = 1 << 9,
    InputTransform = 1 << 10,
    OutputTransform = 1 << 11,
    Metric = 1 << 12,
    FollowingScales = 1 << 13,
    GrowingFirstSteps = 1 << 14,
    FirstRadius = 1 << 15,
    Retries = 1 << 16,
    EarlyCheck = 1 << 17,
    Edges = 1 << 18,
    FastGrowth = 1 << 19,
    HessianMemory = 1 << 20,
    Cusps = 1 << 23,
    SmallJumps = 1 << 24,
    Jumps = 1 << 21,
    WidePoll = 1 << 22,
}
