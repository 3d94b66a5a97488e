namespace Dfo.Goals;

/// <summary>How a goal makes one objective of several, each signed so that lower is better.</summary>
internal abstract record Scalarization
{
    /// <summary>Their weighted sum.</summary>
    public sealed record Sum(double[] Weights) : Scalarization;

    /// <summary>The first, with a limit on each of the others. These follow the user's constraints.</summary>
    public sealed record Limited(double[] Limits) : Scalarization;

    /// <summary>Their largest excess over an aim, which <see cref="CompiledGoal.AimAt"/> moves.</summary>
    public sealed record Aimed : Scalarization
    {
        /// <summary>The sum of the excesses counts this much too, so that none is left higher than need be.</summary>
        public const double SumShare = 0.005;
    }
}
