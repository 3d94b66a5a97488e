namespace Dfo.Blackboxes.Outputs;

/// <summary>What an output's matches come to. The public <c>Take</c> has the same members.</summary>
internal enum Reduction
{
    Last, First, Max, Min, MaxAbs, Sum, Mean, All,
}
