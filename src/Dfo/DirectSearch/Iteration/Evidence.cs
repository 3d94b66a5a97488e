using Dfo.Models;

namespace Dfo.DirectSearch.Iteration;

/// <summary>All that the test of convergence goes by. Lengths are in scales unless they say otherwise.</summary>
internal sealed record Evidence(Precision Precision, StepRecord Recent)
{
    /// <summary>The gain that the models expect of their step.</summary>
    public double Gain { get; init; }

    /// <summary>The step's largest move of a variable, among those that are not below their resolution.</summary>
    public double Move { get; init; }

    /// <summary>The step's length in radii.</summary>
    public double Reach { get; init; }

    /// <summary>The radius.</summary>
    public double Extent { get; init; }

    /// <summary>The largest change of the merit within one radius, and within three.</summary>
    public (double Near, double Wide) Rise { get; init; }

    /// <summary>Whether the model has points enough for curvature, and only the radius limits its step.</summary>
    public bool IsModelFree { get; init; }

    /// <summary>The kinds of edge that hold the step back.</summary>
    public int[] Edges { get; init; } = [];

    /// <summary>The chance that it crosses none.</summary>
    public double Chance { get; init; } = 1;

    public bool IsFeasible { get; init; } = true;

    /// <summary>Whether a point that is worth moving to has been found since the step was proposed.</summary>
    public bool HasGained { get; init; }

    /// <summary>Whether the merit began above 0 and cannot be taken below it by a penalty.</summary>
    public bool MayVanish { get; init; }

    public bool HasResolution { get; init; }

    /// <summary>Whether a tenth of the radius is below every variable's resolution.</summary>
    public bool IsResolved { get; init; }

    /// <summary>Whether no check has refuted an early end yet.</summary>
    public bool MayEndEarly { get; init; }

    /// <summary>Whether a check will follow, and costs less than the steps that an early end spares.</summary>
    public bool HasCheck { get; init; }

    /// <summary>For a fit, the gain of a move by a few hundredths of a standard error.</summary>
    public double Insignificant { get; init; }

    public static Evidence Of(Position at, Neighbourhood points, Proposal step, StepRecord recent)
    {
        double[] scale = at.Scale;
        var moves = step.Point.Select((x, i) =>
            Math.Abs(x - at.Centre.Point[i]) is var move && move < at.Resolution(i) ? 0 : move / scale[i]);
        int freedom = Math.Max(1, at.Goal.Compiled.Residuals.Length - at.Size);
        return new(at.Precision, recent)
        {
            Gain = step.Gain,
            Move = moves.Max(),
            Reach = step.Length / at.Radius,
            Extent = at.Extent,
            Rise = (points.LargestRise(at.Radius), points.LargestRise(3 * at.Radius)),
            IsModelFree = step.Edges is [] && !step.FallsShort && points.Count > 2 * at.Size,
            Edges = step.Edges,
            Chance = step.Chance,
            IsFeasible = at.Evaluator.IsFeasible(at.Centre),
            HasGained = at.Value - at.Improved().Value > at.Precision.Tolerance,
            MayVanish = at.First.Value > 0 && !at.Goal.IsConstrained,
            HasResolution = at.Problem.Options.Resolution is not null,
            IsResolved = at.IsBelowResolution(at.Radius / 10),
            HasCheck = at.Problem.Options.Check && (!at.Goal.IsPlain || at.Size <= 12),
            Insignificant = at.Goal.Statement.Fit?.Loss == Loss.Squares ? 1e-3 * at.Centre.Value / freedom : 0,
        };
    }
}
