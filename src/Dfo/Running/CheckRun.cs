using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.Quadratic;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Running;

/// <summary>One check on its own, under any driver. Constructing it checks the input and costs nothing.</summary>
internal sealed class CheckRun
{
    /// <summary>
    /// A design typed with five digits lies this close to its constraints, beside the size of their terms.
    /// </summary>
    private const double Typed = 5e-5;

    private readonly Problem problem;
    private readonly Evaluator evaluator;
    private readonly PointCheckSettings settings;
    private readonly double[] point;
    private readonly bool isMoved;

    /// <exception cref="ArgumentException">The point or an option is invalid.</exception>
    public CheckRun(IReadOnlyList<double> x, CheckOptions? options, Driver driver, CancellationToken token)
    {
        ArgumentNullException.ThrowIfNull(x);
        options ??= new();
        if (options.H is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"The step h must be positive and finite, not {options.H}."));
        }

        problem = new Problem(x, new MinimizeOptions
        {
            Budget = options.Budget ?? int.MaxValue,
            Lower = options.Lower,
            Upper = options.Upper,
            Linear = options.Linear,
            Scale = options.Scale,
            Nesa = options.Nesa,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Workers = options.Workers,
            Names = options.Names,
            Maximize = options.Maximize,
            Outputs = options.Outputs,
            Objective = options.Objective,
            Fit = options.Fit,
            Constraints = options.Constraints,
            Definitions = options.Definitions,
            Feasibility = options.Feasibility,
        });
        if (problem.Conflict is { } conflict) throw new ArgumentException(conflict);
        point = OntoLinearFormulas(problem);
        isMoved = !point.SequenceEqual(x);
        settings = new PointCheckSettings
        {
            Scale = [.. problem.Scale.Select(size => double.IsNaN(size) ? 1 : size)],
            Nesa = options.Nesa,
            H = options.H,
            Lipschitz = options.Lipschitz,
            Noise = options.Noise,
            Seed = options.Seed,
            LooksAgain = options is { H: null, Lipschitz: null },
        };
        evaluator = Scheduler.ForCheck(problem, driver, token);
    }

    public CheckResult Block() => ToEndAsync().GetAwaiter().GetResult();

    /// <summary>Runs on the thread pool, so that nothing waits for the caller's synchronization context.</summary>
    public Task<CheckResult> InBackground() => Task.Run(ToEndAsync, CancellationToken.None);

    public Task<CurvatureResult> VerdictInBackground() =>
        Task.Run(async () => (await ToEndAsync()).Curvature, CancellationToken.None);

    /// <summary>
    /// No evaluation crosses a linear constraint, so one counts as active only if the point is right on it.
    /// </summary>
    private static double[] OntoLinearFormulas(Problem problem)
    {
        var (region, x) = (problem.Variables.Region, problem.UserStart);
        LinearConstraint[] near = [.. problem.Goal.LinearConstraints().Select(row => row.Linear)
            .Where(IsNear)
            .Select(linear => new LinearConstraint(linear.Row, linear.Upper, linear.Upper))];
        if (near.Length == 0) return x;

        bool IsNear(LinearConstraint linear) =>
            linear.Upper - Vectors.Dot(linear.Row, x) <= Typed * linear.Row.Zip(x, (a, b) => Math.Abs(a * b)).Sum();

        // A variable that is on a bound stays there.
        bool IsOnBound(int i) => x[i] == region.Lower[i] || x[i] == region.Upper[i];
        var face = new Polyhedron(
            [.. region.Lower.Select((bound, i) => IsOnBound(i) ? x[i] : bound)],
            [.. region.Upper.Select((bound, i) => IsOnBound(i) ? x[i] : bound)],
            [.. region.Linear, .. near]);
        return !face.Contains(x) && FeasiblePoint.Nearest(face, x) is { } nearest
            && Vectors.Norm([.. nearest.Zip(x, (a, b) => a - b)]) <= 10 * Typed * Vectors.Norm(x)
            ? nearest
            : x;
    }

    private async Task<CheckResult> ToEndAsync()
    {
        var (goal, region, x) = (problem.Goal, problem.Variables.Region, point);
        if (await evaluator.SamplesAsync([x]) is not [{ Failed: false } at])
        {
            // The check of one number knows how to say that there is nothing to check.
            return new CheckResult(Explain(await PointCheck.RunAsync(evaluator, region, x, settings)))
            {
                X = point,
                Constraints =
                    [.. goal.Statement.Constraints.Select(given => new ConstraintResult { Text = given.Text })],
            };
        }

        var verdict = await GoalCheck.RunAsync(problem, evaluator, at, settings);
        foreach (var (row, size, noise) in verdict.RowSizes) evaluator.Tolerances.Follow(row, size, noise);
        return new CheckResult(verdict.Final(Explain(verdict.Curvature)))
        {
            X = point,
            F = goal.Sign * at.Value,
            Outputs = goal.NamedOutputs(at.UserPoint, at.Outputs),
            Feasible = evaluator.IsFeasible(at),
            Constraints = [.. goal.Standing(at.UserPoint, at.Outputs, evaluator.Tolerances).Select((one, k) => one with
            {
                Active = verdict.Active[k],
                Multiplier = verdict.Multipliers[k],
            })],
        };
    }

    /// <summary>The stencil sees only missing values; the evaluator knows why they are missing.</summary>
    private CurvatureResult Explain(CurvatureResult result)
    {
        string message = result.Message;
        if (result.Verdict == Verdict.Inconclusive)
        {
            if (evaluator.Stop is { Reason: not StopReason.Budget } stop)
                message = StopMessage.Of(stop, evaluator);
            else if (evaluator.Ledger.Paid.FirstOrDefault(row => row.Outcome.Failure is not null) is { } failure)
                message = $"{message.TrimEnd('.')} (evaluation {failure.Number}: {failure.Outcome.Failure}).";
        }

        if (isMoved)
            message = $"{message.TrimEnd('.')}; the point was first moved onto the linear constraints beside it.";
        return result with { Message = message, Evaluations = evaluator.Paid };
    }
}
