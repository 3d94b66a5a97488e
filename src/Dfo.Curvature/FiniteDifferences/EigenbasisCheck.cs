using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>The lowest curvature, a margin that decides it, and its unit direction in the scaled variables.</summary>
internal sealed record LowestCurvature(
    double Lambda, double Margin, double[] Direction, LocalQuadratic? Quadratic = null);

/// <summary>
/// Measures again a Hessian whose lowest eigenvalue was lost in the margin. Along the estimated eigenvectors, each with
/// its own step, the matrix is close to the identity, so errors need only be small beside each direction's own
/// curvature. Its differences are all central, so third derivatives cancel and the steps can be far longer.
/// </summary>
internal sealed class EigenbasisCheck(
    Sampler sampler, NearbyConstraints walls, PointCheckSettings settings, Func<ErrorBounds> bounds, Stationarity test)
{
    private const int MostMatrices = 2;

    /// <summary>The softest direction's rise, in units of what noise can add to it.</summary>
    private const double Clearance = 6;

    private readonly SecondDifferences bends = new(sampler, walls, settings.Nesa.Epsilon);
    private readonly double epsilon = settings.Nesa.Epsilon;

    /// <summary>What the errors of four values can add to a rise.</summary>
    private double Unresolved => bounds().Difference(0, 1);

    /// <summary>A step along which f clearly falls, if one was met.</summary>
    public double[]? Downhill { get; private set; }

    /// <summary>Null if the sign stays open. A flat direction ends the look within a few evaluations.</summary>
    /// <param name="basis">Steps that span the feasible directions, the softest first.</param>
    /// <param name="rises">The rise that each is thought to have.</param>
    public async ValueTask<LowestCurvature?> RunAsync(DenseBlock basis, double[] rises)
    {
        // The first stencil's large values and slopes would otherwise set the rounding of this one.
        double before = Unresolved, stiffest = Vectors.MaxMagnitude(rises);
        sampler.Forget();
        for (int matrices = 0; ; matrices++)
        {
            // Values far more exact than the first step needed can afford a wider clearance.
            double unresolved = Unresolved > 0 ? Unresolved : before;
            double least = unresolved * Math.Clamp(0.03 * Math.Sqrt(stiffest / unresolved), Clearance, 1e4);
            if (!(least > 0)) return null;
            List<SecondDifference> found = [];
            for (int k = 0; k < rises.Length; k++)
            {
                // The errors add up as Σ 1/rise, and the stiffer directions can afford the longer steps.
                double wanted = least * Math.Min((k + 1) * (k + 1), 2 * rises.Length);
                var bend = await FindAsync([.. basis.Column(k)], rises[k], wanted, unresolved).ConfigureAwait(false);
                if (bend is null) return null;
                NoteSlope(bend);
                if (bend.Rise + Error(bend) < 0) return await NegativeAsync(bend).ConfigureAwait(false);
                if (bend.Rise <= Error(bend) || matrices == MostMatrices) return null;
                found.Add(bend);
            }

            if (await ReadMatrixAsync(found).ConfigureAwait(false) is not { } matrix) return null;
            var spectrum = Spectrum.Of(matrix);
            basis = UnitRises(found).Times(spectrum.Eigenvectors);
            double margin = found.Sum(bend => Unresolved / bend.Rise)
                + (ErrorBounds.Distrust * found.Max(bend => bend.Excess / bend.Rise));
            if (spectrum.Values[0] > margin)
            {
                margin = Math.Max(margin, await ObservedErrorAsync(found, matrix).ConfigureAwait(false));
                return spectrum.Values[0] > margin ? Positive(basis, spectrum, margin, found) : null;
            }

            // The basis was too far from the eigenvectors, which this matrix knows better.
            basis.Scale(Math.Sqrt(least));
            rises = Vectors.Scaled(spectrum.Values, least);
        }
    }

    /// <summary>The least of xᵀHx / ‖x‖² and its direction, if BᵀHB is the diagonal matrix of these rises.</summary>
    private static (double Value, double[] Direction) Lowest(DenseBlock basis, IEnumerable<double> rises)
    {
        // As the largest eigenvalue of the inverse, it keeps its digits however badly the variables are scaled.
        var root = basis.Copy();
        foreach (var (k, rise) in rises.Index()) Vectors.Scale(root.Column(k), 1 / Math.Sqrt(rise));
        var inverse = Spectrum.Of(root.TransposeTimes(root));
        double[] direction = root.Times(inverse.Eigenvectors.Column(root.Columns - 1));
        Vectors.Normalize(direction);
        return (1 / inverse.Values[^1], direction);
    }

    private ValueTask<SecondDifference?> FindAsync(double[] step, double rise, double wanted, double unresolved)
    {
        double length = Vectors.Normalize(step) * Math.Sqrt(wanted / Math.Max(Math.Abs(rise), unresolved / 4));
        return bends.FindAsync(step, length, wanted, unresolved);
    }

    private void NoteSlope(SecondDifference bend)
    {
        double length = Vectors.Norm(bend.Step);
        var least = ImpliedStep.Along(
            (Math.Abs(bend.Slope) - SlopeError(bend)) / length, (Math.Abs(bend.Rise) + Error(bend)) / length / length);
        if (test.Judge(least, least) is false)
            Downhill ??= Vectors.Scaled(bend.Step, -Math.Sign(bend.Slope) * least.Distance / length);
    }

    /// <summary>Four values remove the third derivative from a slope, and the fifth is taken to be smaller.</summary>
    private double SlopeError(SecondDifference bend) =>
        (1.5 * bounds().Noise) + (bend.Skew / 6) + (settings.SlopeDoubt * Vectors.Norm(bend.Step));

    private double Error(SecondDifference bend) => Unresolved + (ErrorBounds.Distrust * bend.Excess);

    /// <summary>The bends' steps, each scaled to a rise of 1.</summary>
    private DenseBlock UnitRises(List<SecondDifference> found) => DenseBlock.FromColumns(
        walls.Size, [.. found.Select(bend => Array.ConvertAll(bend.Step, entry => entry / Math.Sqrt(bend.Rise)))]);

    /// <summary>Two steps can agree by chance, so one between them must agree too.</summary>
    private async ValueTask<LowestCurvature?> NegativeAsync(SecondDifference bend)
    {
        double between = await bends.RiseAsync(bend.Step, Math.Sqrt(2)).ConfigureAwait(false) / 2;
        double error = Error(bend with { Excess = Math.Max(bend.Excess, Math.Abs(between - bend.Rise)) });
        double[] direction = [.. bend.Step];
        double squared = Math.Pow(Vectors.Normalize(direction), 2);
        return bend.Rise + error < 0 ? new((bend.Rise / squared) - epsilon, error / squared, direction) : null;
    }

    private LowestCurvature Positive(DenseBlock basis, Spectrum spectrum, double margin, List<SecondDifference> found)
    {
        double[] rises = spectrum.Values;
        var (value, direction) = Lowest(basis, rises);
        double floor = Lowest(basis, rises.Select(rise => rise - margin)).Value;
        var steps = basis.Copy();
        foreach (var (k, rise) in rises.Index()) Vectors.Scale(steps.Column(k), 1 / Math.Sqrt(rise));

        // A third derivative across a valley bends it, and shows as a fourth one along it.
        double drift = found.Max(bend => (bend.Skew + Math.Sqrt(bend.Excess * bend.Rise)) / Math.Pow(bend.Rise, 1.5));
        double[] slopes =
            spectrum.Eigenvectors.TransposeTimes([.. found.Select(bend => bend.Slope / Math.Sqrt(bend.Rise))]);
        var quadratic = new LocalQuadratic(
            steps, margin / rises[0], ErrorBounds.Distrust * drift / Math.Pow(rises[0], 1.5), epsilon)
        {
            Slopes = [.. slopes.Zip(rises, (slope, rise) => slope / Math.Sqrt(rise))],
            Test = test,
            Misfit = margin / rises[0] / ErrorBounds.Distrust,
            SlopeError = Math.Sqrt(found.Sum(bend => Math.Pow(SlopeError(bend), 2) / bend.Rise) / rises[0]),
        };
        return new LowestCurvature(value - epsilon, value - floor, direction, quadratic);
    }

    /// <summary>The Hessian on the bends' steps, scaled to a unit diagonal. Null if a value is missing.</summary>
    private async ValueTask<DenseBlock?> ReadMatrixAsync(List<SecondDifference> found)
    {
        var matrix = DenseBlock.Identity(found.Count);
        for (int j = 1; j < found.Count; j++)
        {
            var column = found[j];
            double[] rises = await bends.RisesAsync(
                [.. found.Take(j).Select(row => row.Step.Zip(column.Step, (a, b) => a + b).ToArray())])
                .ConfigureAwait(false);
            if (rises.Any(double.IsNaN)) return null;
            for (int i = 0; i < j; i++)
            {
                matrix[i, j] = matrix[j, i] =
                    (rises[i] - found[i].Rise - column.Rise) / 2 / Math.Sqrt(found[i].Rise) / Math.Sqrt(column.Rise);
            }
        }

        return matrix;
    }

    /// <summary>
    /// Tests the matrix against fresh values along two random directions, each of which sees about 1/k of the error's
    /// Frobenius norm. NaN if a value is missing.
    /// </summary>
    private async ValueTask<double> ObservedErrorAsync(List<SecondDifference> found, DenseBlock matrix)
    {
        var steps = UnitRises(found);
        double error = 0;
        for (int probe = 1; probe <= Math.Min(2, found.Count); probe++)
        {
            double[] shares = Vectors.Generic(found.Count, settings.Seed + probe);
            double[] coefficients = [.. shares.Zip(found, (share, bend) => share * Math.Sqrt(bend.Rise))];
            Vectors.Scale(coefficients, walls.RoomBothWays(steps.Times(coefficients), Math.Sqrt(2)));
            double rise = await bends.RiseAsync(steps.Times(coefficients), 1).ConfigureAwait(false);
            double miss = Math.Abs(rise - matrix.QuadraticForm(coefficients)) / Vectors.Dot(coefficients, coefficients);
            error = Math.Max(error, Math.Max(ErrorBounds.Distrust, found.Count) * miss);
        }

        return error;
    }
}
