using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// A problem with values alone. Central differences give the gradients, and NESA_H̃ tests the Lagrangian as a function
/// of the coordinates in the null-space basis.
/// </summary>
internal sealed class ValueModel : LocalModel
{
    private const int ProbeLines = 2;

    private readonly PlayerView view;
    private readonly double[] centre;
    private readonly double rounding;

    private ValueModel(
        PlayerView view, double[] centre, DenseBlock gradients, double[] errors, Difference[] lines, double noise)
        : base(centre[1..], gradients, errors)
    {
        (this.view, this.centre, ValueNoise) = (view, centre, noise);
        rounding = Weighted(Rounding(view, centre, gradients));

        // The axes show the diagonal, and each of the other lines about 1/n of the norm of the rest.
        double Norm(Func<double[], double> part) =>
            lines.Select((line, k) => Math.Abs(part(line.Bends)) * (k < view.Size ? 1 : Math.Sqrt(view.Size))).Max();
        HessianNorm = 2 * Norm(bends => Vectors.Dot(bends, Weights));
        ConstraintBends = [.. Constraints.Select((_, k) => 2 * Norm(bends => bends[k + 1]))];
    }

    /// <summary>Null if an evaluation is missing.</summary>
    public static ValueModel? Measure(PlayerView view, double? noise)
    {
        int n = view.Size;
        if (view.Values(new double[n]) is not { } centre) return null;
        double valueError = (noise ?? 0) + (4 * Roundoff.Epsilon * Math.Max(1, view.Extent));
        double step = Math.Clamp(Math.Cbrt(valueError), 1e-5, 0.1);

        // Differences along further lines, at another step, test the gradients against values that did not go into
        // them.
        var lines = new Difference[n + ProbeLines];
        for (int k = 0; k < lines.Length; k++)
        {
            var line = k < n
                ? Difference.Read(view, centre, Vectors.Unit(n, k), step)
                : Difference.Read(view, centre, Vectors.Generic(n, k), (2 + k - n) * step);
            if (line is null) return null;
            lines[k] = line;
        }

        var gradients = DenseBlock.FromColumns(centre.Length, [.. lines[..n].Select(line => line.Slopes)]).Transpose();
        double[] errors = [.. Rounding(view, centre, gradients).Select((rounding, k) => Math.Sqrt(n) * Math.Max(
            (rounding + (noise ?? 0)) / step,
            3 * lines[n..].Max(line => Math.Abs(line.Slopes[k] - Vectors.Dot(gradients.Column(k), line.Direction)))))];
        return errors.All(double.IsFinite) ? new ValueModel(view, centre, gradients, errors, lines, noise ?? 0) : null;
    }

    public override NullSpaceResult TestCurvature(OptimalityOptions options)
    {
        var source = new LagrangianValues(view, Space.Basis, Weights, centre);
        double epsilon = options.Nesa.Epsilon;
        var found = Scan(source, options, epsilon);
        double extra = Displacement(found.Lipschitz);

        // NESA stops at its first negative block. If that is not negative enough here, it goes on from its cache.
        if (found.Verdict == Verdict.Negative && !(found.Lambda + found.Margin + extra < -epsilon))
            found = Scan(source, options, epsilon + extra);
        bool isDecisive = found.Verdict == Verdict.Negative || double.IsFinite(found.Floor);
        if (!isDecisive || double.IsNaN(found.Margin + extra)) return new NullSpaceResult { Message = found.Message };
        double[]? direction = found.Direction is null ? null : Space.Basis.Times([.. found.Direction]);
        var result = Judgement.Of(found.Lambda, direction, found.Margin + extra, epsilon);
        return found.Verdict == Verdict.Negative || result.Verdict != Verdict.Negative
            ? result
            : new NullSpaceResult { Lambda = found.Lambda, Margin = -found.Lambda, Message = found.Message };
    }

    private static double[] Rounding(PlayerView view, double[] centre, DenseBlock gradients) =>
        [.. centre.Select(
            (value, k) => Roundoff.Epsilon * (Math.Abs(value) + (view.Extent * Vectors.Norm(gradients.Column(k)))))];

    // The source never waits, so the task is complete when it is returned.
    private CurvatureResult Scan(LagrangianValues source, OptimalityOptions options, double epsilon)
    {
        double[] origin = new double[Space.Dimension];
        var settings = new PointCheckSettings
        {
            Scale = [.. origin.Select(_ => 1.0)],
            Nesa = options.Nesa with { Epsilon = epsilon },
            Noise = (options.Noise * Vectors.SumOfMagnitudes(Weights)) + rounding,
            NoiseEstimate = rounding,
        };
        return PointCheck.RunAsync(source, Polyhedron.Create(origin.Length, null, null, null), origin, settings)
            .AsTask().GetAwaiter().GetResult();
    }

    /// <summary>The first and second derivatives of f and each constraint along a direction.</summary>
    private sealed record Difference(double[] Direction, double[] Slopes, double[] Bends)
    {
        public static Difference? Read(PlayerView view, double[] centre, double[] direction, double step)
        {
            if (view.Values([.. direction.Select(entry => step * entry)]) is not { } ahead) return null;
            if (view.Values([.. direction.Select(entry => -step * entry)]) is not { } behind) return null;
            return new Difference(
                direction,
                [.. centre.Select((_, k) => (ahead[k] - behind[k]) / (2 * step))],
                [.. centre.Select((value, k) => (ahead[k] - value + (behind[k] - value)) / step / step)]);
        }
    }
}
