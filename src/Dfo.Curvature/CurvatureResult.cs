using System.Globalization;

namespace Dfo.Curvature;

/// <summary>A verdict on the curvature, with the evidence for it. Immutable. A missing number is NaN.</summary>
public sealed record CurvatureResult
{
    internal CurvatureResult()
    {
    }

    /// <summary>The answer.</summary>
    public Verdict Verdict { get; internal init; }

    /// <summary>Whether the margin rests on your Lipschitz constant or an exact matrix, not on an estimate.</summary>
    public bool Certified { get; internal init; }

    /// <summary>How the verdict was reached.</summary>
    public VerdictMethod Method { get; internal init; }

    /// <summary>The same in a sentence, with what was read; empty if no curvature was judged.</summary>
    public string Evidence { get; internal init; } = "";

    /// <summary>The lowest curvature found, in the variables divided by <see cref="Scale"/>.</summary>
    public double Lambda { get; internal init; } = double.NaN;

    /// <summary>If <see cref="Lambda"/> is negative, its unit direction in your variables.</summary>
    public IReadOnlyList<double>? Direction { get; internal init; }

    /// <summary>The variables, counted from 0, of the block that gave <see cref="Lambda"/>.</summary>
    public IReadOnlyList<int> Block { get; internal init; } = [];

    /// <summary>
    /// Off-diagonal entries read, or probes made, up to the first block with λ &lt; −ε, or all of them.
    /// </summary>
    public int Iterations { get; internal init; }

    /// <summary>The evaluations that this check paid for.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>The finite-difference step, in the variables divided by <see cref="Scale"/>.</summary>
    public double H { get; internal init; } = double.NaN;

    /// <summary>The size of each variable that <see cref="Lambda"/> and <see cref="H"/> refer to.</summary>
    public IReadOnlyList<double>? Scale { get; internal init; }

    /// <summary>The length of the part of the gradient that no constraint blocks.</summary>
    public double GradientNorm { get; internal init; } = double.NaN;

    /// <summary>
    /// Whether the step that the slope implies with the curvature is negligible. Null if the values leave that open.
    /// </summary>
    public bool? Stationary { get; internal init; }

    /// <summary>Hare and Royer's error bound (5/3)·√n·L·h.</summary>
    public double PaperBound { get; internal init; } = double.NaN;

    /// <summary>The error in <see cref="Lambda"/> that the verdict allowed for.</summary>
    public double Margin { get; internal init; } = double.NaN;

    /// <summary>One sentence; if inconclusive, why, and what would settle it.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The build and the order in which NESA read the entries; null if it read none.</summary>
    internal NesaOptions? Scan { get; init; }

    /// <summary>The ε that the verdict was judged against.</summary>
    internal double Epsilon { get; init; }

    /// <summary>The Lipschitz constant behind the margin, given or estimated, in the scaled variables.</summary>
    internal double Lipschitz { get; init; } = double.NaN;

    /// <summary>The least that the measured matrix allows on the whole cone; −∞ unless all of it was read.</summary>
    internal double Floor { get; init; } = double.NegativeInfinity;

    /// <summary>
    /// The steepest feasible way down, in the scaled variables; null if the gradient was not measured.
    /// </summary>
    internal double[]? Downhill { get; init; }

    /// <summary>The function along its own eigenvectors, if a clear minimum was measured that way.</summary>
    internal FiniteDifferences.LocalQuadratic? Quadratic { get; init; }

    /// <summary>What the step that the slope implies would gain; NaN unless the curvature is known.</summary>
    internal double Gain { get; init; } = double.NaN;

    /// <summary>The size of a slope that would matter here, by the value and the curvature.</summary>
    internal double TypicalSlope { get; init; }

    /// <summary>False if no variable is continuous, so that there is neither slope nor curvature.</summary>
    internal bool Applies { get; init; } = true;

    /// <summary>Whether the check ended at a clear slope, before it had judged the curvature.</summary>
    internal bool IsCutShort { get; init; }

    /// <summary>Whether the values showed a kink within a step of the point.</summary>
    internal bool HasKink { get; init; }

    /// <summary>A scale under which an open verdict is worth checking again.</summary>
    internal double[]? BetterScale { get; init; }

    /// <summary>The slopes that were measured, from which the constraints' multipliers follow.</summary>
    internal FiniteDifferences.AxisSlopes? Slopes { get; init; }

    /// <summary>The result with the note that NESA's entries gave it.</summary>
    /// <param name="options">The build and the order.</param>
    /// <param name="read">How many entries it read beside the diagonal.</param>
    /// <param name="remark">What else there is to say of them, as the end of the sentence.</param>
    internal CurvatureResult ByNesa(NesaOptions options, int read, string remark = "") => this with
    {
        Method = VerdictMethod.Nesa,
        Scan = options,
        Evidence = string.Create(
            CultureInfo.InvariantCulture,
            $"NESA read the diagonal and {read} other {(read == 1 ? "entry" : "entries")} "
            + $"(build {(int)options.Build}, order {options.OrderName}){remark}."),
    };

    /// <summary>The verdict and its message.</summary>
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{Verdict.ToString().ToLowerInvariant()}: {Message}");
}
