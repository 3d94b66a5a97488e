using Dfo.Curvature.Factorizations;
using Dfo.Spaces;
using Dfo.Text;
using Dfo.Trials;

namespace Dfo.Checks.Fitting;

/// <summary>
/// Standard errors and correlations from s²(JᵀJ)⁻¹, with s² = f/(m − n) for n directions that have an effect, or
/// 1 if the sigmas are absolute.
/// </summary>
internal static class Covariance
{
    /// <summary>Errors that may be off by more than this share are said to be rough.</summary>
    private const double LargestDoubt = 0.01;

    /// <summary>A share of a direction below this is rounding: the constraints hold that variable.</summary>
    private const double Speck = 1e-7;

    /// <param name="problem">The problem.</param>
    /// <param name="at">The point.</param>
    /// <param name="scale">The scale of the steps.</param>
    /// <param name="free">The unit directions that bounds and constraints leave.</param>
    /// <param name="jacobian">Along those; null if there are none.</param>
    public static FitResult Of(Problem problem, Sample at, double[] scale, double[][] free, Jacobian? jacobian)
    {
        int n = scale.Length, rows = problem.Goal.Compiled.Residuals.Length, rank = jacobian?.Rank ?? 0;
        bool[] isHeld =
            [.. Enumerable.Range(0, n).Select(i => Array.TrueForAll(free, line => Math.Abs(line[i]) < Speck))];
        bool[] isUndetermined = [.. Enumerable.Range(0, n).Select(i => !isHeld[i] && jacobian!.IsUndetermined(i))];
        string[] undetermined = [.. problem.Names.Where((_, i) => isUndetermined[i])];
        bool isAbsolute = problem.Options.Fit!.AbsoluteSigma, isTooFew = rows <= rank && !isAbsolute;
        var units = jacobian?.Units.ToArray() ?? [];
        double[][] roots = [.. Enumerable.Range(0, n).Select(i => Array.ConvertAll(units, unit => unit.Step[i]))];
        double[] lengths = [.. roots.Select((root, i) =>
            isHeld[i] || isUndetermined[i] || isTooFew ? double.NaN : Vectors.Normalize(root))];
        double deviation = isAbsolute ? 1 : isTooFew ? double.NaN : Math.Sqrt(at.Value / (rows - rank));

        List<string> notes = [];
        if (isTooFew)
        {
            notes.Add($"{(rows == 1 ? "One point leaves" : $"{rows} points leave")} no errors to estimate for "
                + $"{free.Length} free {(free.Length == 1 ? "variable" : "variables")}; "
                + "that takes more points than variables.");
        }

        if (undetermined.Length > 0)
        {
            string pronoun = undetermined.Length == 1 ? "it" : "they";
            notes.Add($"The data leave {Listing.Of(undetermined)} undetermined: "
                + $"{pronoun} can move with no effect that the predictions show.");
        }

        string[] discrete = [.. problem.Variables.Lattice.Discrete.Select(i => problem.Names[i])];
        if (discrete.Length > 0 && lengths.Any(double.IsFinite))
        {
            notes.Add($"The errors hold {Listing.Of(discrete)} fixed, as {(discrete is [_] ? "it is" : "they are")} "
                + "discrete, so they may be too small.");
        }

        // Noise lengthens a column at second order, and at first order only by its share along that column.
        if (jacobian?.Doubt * ((jacobian?.Doubt / 2) + (4 / Math.Sqrt(rows))) > LargestDoubt && !isTooFew)
            notes.Add("The errors are rough: noise or rounding blurs the effect of some combination of the variables.");
        return new FitResult
        {
            Errors = [.. lengths.Select((length, i) =>
                deviation * length * scale[i] * (problem.Variables.Logarithmic[i] ? at.UserPoint[i] : 1))],
            Correlations = [.. roots.Select((_, i) => roots.Select((_, j) => Correlation(i, j)).ToArray())],
            Undetermined = undetermined,
            Message = string.Join(' ', notes),
            Axes = new(
                [.. units.Select(unit => ToUser(unit.Step))], [.. units.Select(unit => unit.Change)],
                [.. (jacobian?.Idle ?? []).Select(ToUser)], deviation, isAbsolute),
        };

        double[] ToUser(double[] step) =>
            [.. step.Select((move, i) => move * scale[i] * (problem.Variables.Logarithmic[i] ? at.UserPoint[i] : 1))];

        double Correlation(int i, int j) => double.IsNaN(lengths[i] + lengths[j]) ? double.NaN
            : i == j ? 1
            : Math.Clamp(Vectors.Dot(roots[i], roots[j]), -1, 1);
    }
}
