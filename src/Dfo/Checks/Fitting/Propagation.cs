using Dfo.Curvature.Factorizations;
using Dfo.Goals;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Dfo.Checks.Fitting;

/// <summary>Carries a fit's errors over to its definitions and predictions, to first order.</summary>
internal static class Propagation
{
    /// <summary>A right model with true sigmas is wrongly doubted this often.</summary>
    private const double Unlikely = 0.01;

    /// <summary>The result with all that follows from its residuals and its errors, at no further evaluation.</summary>
    public static FitResult Complete(FitResult fit, Goal goal, double[] x, double[] outputs)
    {
        var options = goal.Statement.Fit!;
        if (options.AbsoluteSigma) fit = WithChiSquared(fit, x.Length);
        if (goal.Predictor() is { } predictor)
        {
            int known = fit.Residuals.Count;
            fit = fit with
            {
                Predictions = predictor.Residuals(x, [])[known..],
                PredictionErrors = Errors(predictor, x, [], predictor.Compiled.Residuals[known..], fit.Axes),
            };
        }

        if (fit.Axes is not { } axes) return fit;
        return fit with
        {
            DefinitionErrors = DefinitionErrors(goal, x, outputs, axes),
            Band = [.. fit.Residuals.Select((_, row) =>
                axes.Deviation * Vectors.Norm(Array.ConvertAll(axes.Changes, change => change[row])))],
            KeepsBand = options.AbsoluteSigma || options.Predict is not null,
        };
    }

    /// <summary>The same for a formula, from the errors and correlations that a history holds.</summary>
    public static FitResult FromErrors(
        FitResult fit, Goal goal, double[] x, IReadOnlyList<double> errors,
        IReadOnlyList<IReadOnlyList<double>> correlations)
    {
        var spectrum = Matrix<double>.Build
            .Dense(x.Length, x.Length, (i, j) => double.IsFinite(correlations[i][j]) ? correlations[i][j] : 0)
            .Evd(Symmetricity.Symmetric);
        double[][] steps = [.. x.Select((_, k) => errors.Select((error, i) => double.IsFinite(error)
            ? error * spectrum.EigenVectors[i, k] * Math.Sqrt(Math.Max(0, spectrum.D[k, k]))
            : 0).ToArray())];
        var axes = new ErrorAxes(steps, [], [], 1, IsAbsolute: false);
        return fit with
        {
            DefinitionErrors = DefinitionErrors(goal, x, [], axes),
            Band = Errors(goal, x, [], goal.Compiled.Residuals, axes),
        };
    }

    private static Dictionary<string, double> DefinitionErrors(Goal goal, double[] x, double[] outputs, ErrorAxes axes)
    {
        (string Name, int Node)[] named =
            [.. goal.Compiled.Definitions.SelectMany(one =>
                one.Quantity.Titled(one.Name, goal.Statement.Cases?.Labels ?? []))];
        return named.Zip(Errors(goal, x, outputs, [.. named.Select(one => one.Node)], axes))
            .ToDictionary(pair => pair.First.Name, pair => pair.Second);
    }

    /// <summary>The error of each node; NaN if it depends on what is undetermined, or on an unfitted output.</summary>
    private static double[] Errors(Goal goal, double[] x, double[] outputs, int[] nodes, ErrorAxes? axes)
    {
        if (axes is null || nodes is []) return Array.ConvertAll(nodes, _ => double.NaN);
        var tape = goal.Compiled.Tape;
        double[][] steps = [.. axes.Steps, .. axes.Idle];
        int rank = axes.Steps.Length;
        var at = new Derivatives(tape, tape.Behind(nodes), steps.Length);
        goal.Evaluate(x, outputs).CopyTo(at.Values, 0);
        for (int i = 0; i < tape.Inputs; i++)
        {
            for (int k = 0; k < steps.Length; k++) at.Gradient(i)[k] = i < x.Length ? steps[k][i] : double.NaN;
        }

        // A program's predictions change as their residuals were measured to.
        double[]? sigma = goal.Statement.Fit!.Sigma?.ToArray();
        for (int row = 0; goal.Statement.Fit.Model is null && row < goal.Compiled.Residuals.Length; row++)
        {
            int node = goal.Compiled.Residuals[row];
            while (node >= tape.Inputs) node = tape[node].Left;
            for (int k = 0; k < steps.Length; k++)
                at.Gradient(node)[k] = k < rank ? axes.Changes[k][row] * (sigma?[row] ?? 1) : 0;
        }

        at.Forward();
        return Array.ConvertAll(nodes, node =>
        {
            double length = Vectors.Norm(at.Gradient(node)[..rank].ToArray());
            return Vectors.Norm(at.Gradient(node)[rank..].ToArray()) <= Jacobian.Resolved * length
                ? axes.Deviation * length
                : double.NaN;
        });
    }

    private static FitResult WithChiSquared(FitResult fit, int variables)
    {
        double sum = fit.Residuals.Sum(residual => residual * residual);
        int freedom = fit.Residuals.Count - (fit.Axes?.Steps.Length ?? variables);
        bool lacksFit = freedom > 0 && 1 - ChiSquared.CDF(freedom, sum) < Unlikely;
        string warning = Invariant($"The model does not fit: χ² is {sum:G4} for {freedom} degrees of freedom, ")
            + "which chance gives less than once in 100 times. The model is wrong or the sigmas are too small, "
            + "so the errors are too small.";
        return fit with
        {
            ChiSquared = sum,
            LacksFit = lacksFit,
            Message = lacksFit ? $"{fit.Message} {warning}".TrimStart() : fit.Message,
        };
    }
}
