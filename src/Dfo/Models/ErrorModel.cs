using Dfo.Curvature.Factorizations;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>What a table of close values showed of the noise, and the merit at which it was measured.</summary>
internal sealed record NoiseTable(double Objective, double[] Rows, double Merit, bool IsConfirmed);

/// <summary>
/// The one model of errors. It says how much of each output, each constraint and the merit is not to be believed at
/// one point: by what the user said, what the printed digits show, and what repeats or close values did.
/// </summary>
internal sealed record ErrorModel(Problem Problem, OutputErrors Outputs)
{
    private double[] rows = [];

    public NoiseTable? Table { get; init; }

    /// <summary>A bound on the merit's error beyond rounding; 0 until one is given, seen or measured.</summary>
    public double Noise { get; private init; }

    /// <summary>The part of it that the outputs' last printed digits cause.</summary>
    public double Printed { get; private init; }

    /// <summary>What floating point does to the merit by way of the outputs.</summary>
    public double Rounding { get; private init; }

    /// <summary>In a stochastic run, about the standard deviation of one draw of the objective.</summary>
    public double Scatter { get; private init; }

    /// <summary>Whether the measurement still holds: noise is often relative, so it falls with the objective.</summary>
    public bool IsCurrent { get; private init; }

    /// <summary>The error of one of the goal's rows.</summary>
    public double OfRow(int row) => Math.Max(rows.ElementAtOrDefault(row), Table?.Rows[row] ?? 0);

    /// <summary>
    /// The errors at a point. Those of the outputs are carried through the goal, by moving them all at once in a few
    /// patterns of signs.
    /// </summary>
    public ErrorModel At(Sample point, Merit merit)
    {
        var (goal, given) = (Problem.Goal, Problem.Options.Noise);
        double objective = 0;
        double[] carried = new double[point.Rows.Length];
        for (int pattern = 0; pattern < Math.Min(3, goal.Compiled.Modelled.Length); pattern++)
        {
            double[] outputs = [.. point.Outputs];
            foreach (var (k, j) in goal.Compiled.Modelled.Index())
                outputs[j] += (IsFlipped(k, pattern) ? -1 : 1) * Outputs.Error(j, point);
            double[] values = goal.Evaluate(point.UserPoint, outputs);
            objective = Larger(objective, (goal.Sign * values[goal.Compiled.Objective]) - point.Value);
            for (int i = 0; i < carried.Length; i++)
                carried[i] = Larger(carried[i], values[goal.Rows[i].Node] - point.Rows[i]);
        }

        double total = objective + InMerit(carried), printed = Outputs.IsCoarse ? total : 0;
        double noise = Math.Max(printed, (given ?? Table?.Objective ?? 0) + InMerit(Table?.Rows ?? []));
        return this with
        {
            rows = carried,
            Noise = noise,
            Printed = printed,
            Rounding = total - printed,
            Scatter = objective * Math.Sqrt(point.Draws),
            IsCurrent = (given is not null && !goal.IsConstrained)
                || Math.Abs(merit.Of(point) - Table?.Merit ?? double.NaN)
                    <= Math.Max(noise, 0.3 * Math.Abs(Table?.Merit ?? 0)),
        };

        // Only rows at their limits count in the merit.
        double InMerit(double[] errors) => merit.Penalty * Vectors.Norm([.. errors.Select((error, i) =>
            goal.Rows[i].IsEquality || point.Rows[i] > -4 * error ? error / merit.Tolerances.Size(i) : 0)]);

        static bool IsFlipped(int output, int pattern) => ((output >> pattern) & 1) != ((output * 5 / 7) & pattern & 1);

        static double Larger(double error, double change) =>
            double.IsFinite(change) ? Math.Max(error, Math.Abs(change)) : error;
    }
}
