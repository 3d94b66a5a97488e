using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// A problem with gradients. Each Hessian-vector product is one forward difference of the Lagrangian's gradient. Four
/// more gradients along two lines give the step and its error: a close pair shows the noise, a wide pair the
/// smoothness.
/// </summary>
internal sealed class GradientModel : LocalModel
{
    private readonly PlayerView view;
    private readonly double[] centre;
    private readonly double lipschitz;
    private readonly double span;

    private GradientModel(
        PlayerView view, double[] constraints, DenseBlock gradients, double[] errors, Line wide, Line close)
        : base(constraints, gradients, errors)
    {
        (this.view, centre, span) = (view, gradients.Times(Weights), wide.Span);

        // One line sees about 1/√n of a Hessian's norm, and 1/n of a third derivative's.
        double root = Math.Sqrt(view.Size);
        HessianNorm = root * Math.Max(wide.Bend(Weights), close.Bend(Weights));
        ConstraintBends = [.. constraints.Select((_, k) => Vectors.Unit(Weights.Length, k + 1))
            .Select(unit => root * Math.Max(wide.Bend(unit), close.Bend(unit)))];

        // A line may miss the third derivative, so the Hessian is also taken to change by its own size per unit step.
        lipschitz = (2 * HessianNorm)
            + (2 * view.Size * Vectors.Norm(wide.SecondDifference.Times(Weights)) / span / span);
    }

    /// <summary>Null if an evaluation is missing.</summary>
    public static GradientModel? Measure(PlayerView view)
    {
        if (view.Gradients(new double[view.Size]) is not { } gradients) return null;
        if (view.ConstraintsAtPoint() is not { } constraints) return null;
        double span = Math.Max(1e-4, 1e-9 * view.Extent);
        if (Line.Read(view, gradients, span, seed: 0) is not { } wide) return null;
        if (Line.Read(view, gradients, 1e-4 * span, seed: 1) is not { } close) return null;
        double[] errors = [.. Enumerable.Range(0, gradients.Columns).Select(Error)];
        return new GradientModel(view, constraints, gradients, errors, wide, close);

        // The noise that shows, and the rounding of the gradient itself and of the point that it is taken at.
        double Error(int k)
        {
            double bend = Math.Max(Vectors.Norm(wide.Slope.Column(k)), Vectors.Norm(close.Slope.Column(k)));
            double size = Vectors.Norm(gradients.Column(k)) + (view.Extent * bend);
            return Vectors.Norm(close.SecondDifference.Column(k)) + (2 * Roundoff.Epsilon * size);
        }
    }

    public override NullSpaceResult TestCurvature(OptimalityOptions options)
    {
        double balanced = lipschitz > 0 ? 2 * Math.Sqrt(ResidualError / lipschitz) : span;
        double step = Math.Clamp(balanced, 1e-5 * span, 10 * span);
        double productError = (lipschitz * step / 2) + (2 * ResidualError / step);
        var hessian = new ReducedHessian(Space, direction => Product(direction, step))
        {
            Allowance = (2 * Math.Sqrt(view.Size) * productError) + Displacement(lipschitz),
        };
        return Judgement.Reach(
            hessian, new NullSpaceOptions { Method = options.Method, Epsilon = options.Nesa.Epsilon });
    }

    private double[] Product(double[] direction, double step)
    {
        Vectors.Scale(direction, step);
        double[]? there = view.Gradients(direction)?.Times(Weights);
        return [.. centre.Select((here, i) => there is null ? double.NaN : (there[i] - here) / step)];
    }

    /// <summary>The central first derivative and the second difference of all the gradients along a line.</summary>
    private sealed record Line(double Span, DenseBlock Slope, DenseBlock SecondDifference)
    {
        /// <summary>How fast a combination of the gradients changes, less what noise could explain.</summary>
        public double Bend(double[] weights) =>
            Math.Max(0, Vectors.Norm(Slope.Times(weights)) - (Vectors.Norm(SecondDifference.Times(weights)) / Span));

        public static Line? Read(PlayerView view, DenseBlock centre, double span, int seed)
        {
            double[] step = Vectors.Generic(view.Size, seed);
            Vectors.Scale(step, span);
            if (view.Gradients(step) is not { } ahead) return null;
            if (view.Gradients([.. step.Select(entry => -entry)]) is not { } behind) return null;
            var slope = ahead.Copy();
            for (int k = 0; k < centre.Columns; k++)
            {
                Vectors.AddScaled(slope.Column(k), -1, behind.Column(k));
                Vectors.AddScaled(ahead.Column(k), -2, centre.Column(k));
                Vectors.AddScaled(ahead.Column(k), 1, behind.Column(k));
            }

            slope.Scale(0.5 / span);
            return new Line(span, slope, ahead);
        }
    }
}
