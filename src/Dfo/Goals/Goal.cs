using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Goals;

/// <summary>
/// Turns outputs into an objective and constraints. Nothing else knows a formula or a loss. One number is the case of
/// one output that is itself the objective.
/// </summary>
internal sealed partial class Goal
{
    private const double StandIn = 1e20;

    private readonly Func<double[], double[], double>[] delegates;

    /// <exception cref="ArgumentException">A formula or a name is invalid.</exception>
    public Goal(string[] variables, MinimizeOptions options)
    {
        runs = RunsOf(variables, options);
        Statement = new GoalStatement(variables, options, [.. runs.Select(run => run.Statement.Layout)]);
        Sign = Statement.Maximize ? -1 : 1;
        delegates = Statement.Delegates;
        Compile();
    }

    public GoalStatement Statement { get; }

    /// <summary>It is compiled again once the first evaluation has shown the lengths of open lists.</summary>
    public CompiledGoal Compiled { get; private set; }

    /// <summary>The objective times this should be low.</summary>
    public int Sign { get; }

    public Row[] Rows => Compiled.Rows;

    public bool IsConstrained => Rows.Length > 0;

    /// <summary>Whether the objective is one output as it is, under no constraint but linear ones.</summary>
    public bool IsPlain => !IsConstrained && Compiled.Modelled is [var only]
        && Compiled.Objective == Statement.Variables.Length + only;

    public bool IsFit => Statement.Fit is not null;

    public bool HasSeveralObjectives => Statement.Objectives.Length > 1;

    public bool HasKinks { get; private set; }

    /// <summary>Whether the objective or a constraint may be discontinuous, through if or a rounding.</summary>
    public bool MayJump => Compiled.Jumps.Length > 0;

    /// <summary>Each node that matters, with 1 if it should be low, −1 if high, and 0 if either.</summary>
    public IEnumerable<(int Node, int Sign)> Roots =>
        Rows.Select(row => (row.Node, row.IsEquality ? 0 : 1)).Append((Compiled.Objective, Sign));

    /// <summary>The constraints that are linear in the variables alone, each with the index of the user's.</summary>
    /// <exception cref="ArgumentException">One has a coefficient that is not finite.</exception>
    public IEnumerable<(LinearConstraint Linear, int Constraint)> LinearConstraints()
    {
        if (Compiled.LinearRows.Length == 0) return [];
        int n = Statement.Variables.Length;
        var at = new Derivatives(Compiled.Tape, Compiled.Tape.Behind(Compiled.LinearRows.Select(row => row.Node)), n);
        for (int i = 0; i < n; i++) at.Gradient(i)[i] = 1;
        Compiled.Tape.Evaluate(at.Values);
        at.Forward();
        return [.. Compiled.LinearRows.Select(row =>
        {
            double limit = 0.0 - at.Values[row.Node];
            if (!double.IsFinite(limit)) throw new ArgumentException($"{Quote(row.Constraint)} has no finite value.");
            double lower = row.IsEquality ? limit : double.NegativeInfinity;
            return (new LinearConstraint(at.Gradient(row.Node).ToArray(), lower, limit), row.Constraint);
        })];
    }

    public string Quote(int constraint) => Excerpt.Quote(Statement.Constraints[constraint].Text, 200);

    /// <summary>The outcome with the objective's value and the constraints', or as the failure that it is.</summary>
    public Outcome Judge(double[] x, Outcome outcome)
    {
        if (x.Length > Statement.Variables.Length && HasRuns) return JudgeRun(x, outcome);
        if (outcome.Failure is not null && outcome.Values.Length == 0) return outcome;
        var layout = Statement.Layout;
        bool wasKnown = layout.IsKnown;
        if (layout.Admit(outcome.Values, outcome.Lengths) is { } fault) return Outcome.Failed(fault);
        try
        {
            if (!wasKnown) Compile();
        }
        catch (ArgumentException mismatch)
        {
            return Outcome.Abort(mismatch.Message);
        }

        double[] outputs = outcome.Values;
        try
        {
            if (delegates.Length > 0)
                outputs = [.. outputs, .. delegates.Select(call => call([.. x], [.. outcome.Values]))];
        }
        catch (Exception exception)
        {
            return Failure($"the objective or a constraint threw {exception.GetType().Name}: {exception.Message}");
        }

        var (reading, objective, failure) = Read(x, outputs);
        if (reading is not null && Math.Max(Sign * objective, reading.Violation) >= StandIn / 10
            && Array.FindIndex(Compiled.Modelled, j =>
            j < outcome.Values.Length && IsStandIn(outputs[j])) is >= 0 and var k)
        {
            int output = Compiled.Modelled[k];
            return Failure($"{(Statement.IsOneNumber ? "the value" : layout.Titles().ElementAt(output))} was "
                + $"{NumberText.Format(outputs[output])}, which is taken to stand for a failure");
        }

        return outcome.Judged(objective, failure, layout.Lengths, reading);

        Outcome Failure(string reason) => outcome.Judged(double.NaN, reason, layout.Lengths);
    }

    /// <summary>What the formulas make of these outputs and delegates' values, or why they have no value.</summary>
    public (Reading? Reading, double Objective, string? Failure) Read(double[] x, double[] outputs)
    {
        double[] values = Evaluate(x, outputs), rows = Array.ConvertAll(Rows, row => values[row.Node]);
        double objective = values[Compiled.Objective], violation = 0;
        if (!double.IsFinite(objective)) return (null, double.NaN, $"the objective was {NumberText.Format(objective)}");
        double[] several = Array.ConvertAll(Compiled.Objectives, node => values[node]);
        if (Array.FindIndex(several, value => !double.IsFinite(value)) is >= 0 and int bad)
            return (null, double.NaN, $"{Excerpt.Quote(Statement.Objectives[bad].Text, 200)} has no finite value here");
        for (int i = 0; i < rows.Length; i++)
        {
            if (!double.IsFinite(rows[i]))
                return (null, double.NaN, $"{Quote(Rows[i].Constraint)} has no finite value here");
            violation = Math.Max(violation, Math.Abs(Rows[i].Gap(rows[i])));
        }

        return (new(this, outputs, rows, violation) { Objectives = several }, objective, null);
    }

    /// <summary>The value of every node of the tape.</summary>
    public double[] Evaluate(double[] x, double[] outputs, IReadOnlyDictionary<int, double>? held = null)
    {
        double[] values = new double[Compiled.Tape.Count];
        x.CopyTo(values, 0);
        outputs.CopyTo(values, x.Length);
        Compiled.Tape.Evaluate(values, held);
        return values;
    }

    /// <summary>The branch that each if takes and the step of each rounding, which differ across a jump.</summary>
    public double[] Piece(double[] x, double[] outputs)
    {
        double[] values = MayJump ? Evaluate(x, outputs) : [];
        return Array.ConvertAll(Compiled.Jumps, node => values[node]);
    }

    /// <summary>The outputs and then the definitions, by name. A list's members are named as in stress[3].</summary>
    public OrderedDictionary<string, double> NamedOutputs(double[] x, double[] outputs) => Named(Evaluate(x, outputs));

    /// <summary>The same from a number for each node of the tape.</summary>
    public OrderedDictionary<string, double> Named(double[] values)
    {
        OrderedDictionary<string, double> named = [];
        var given = Statement.IsOneNumber ? [] : Statement.Layout.Names.Zip(Compiled.Outputs);
        foreach (var (name, quantity) in given.Concat(Compiled.Definitions))
        {
            foreach (var (title, node) in quantity.Titled(name, Statement.Cases?.Labels ?? []))
                named[title] = values[node];
        }

        return named;
    }

    /// <summary>A fit's residuals.</summary>
    public double[] Residuals(double[] x, double[] outputs)
    {
        double[] values = Evaluate(x, outputs);
        return Array.ConvertAll(Compiled.Residuals, node => values[node]);
    }

    /// <summary>How each constraint stands, without its multiplier.</summary>
    public ConstraintResult[] Standing(double[] x, double[] outputs, Tolerances tolerances, double[]? errors = null)
    {
        // The search aims about this far inside, in units of the tolerance.
        const double Touching = 1e3;
        double[] values = Evaluate(x, outputs);
        int[] yesNo = Array.ConvertAll(tolerances.YesNoRows, row => Rows[row].Constraint);
        var active = Rows.Where(
            (row, i) => values[row.Node] >= -Touching * Tolerances.Share * tolerances.Size(i) - tolerances[i])
            .Select(row => row.Constraint)
            .Concat(LinearConstraints()
                .Where(row => Curvature.Factorizations.Rows.Dot(row.Linear.Row, x)
                    >= row.Linear.Upper - (1e5 * Polyhedron.Tolerance(row.Linear.Row, x)))
                .Select(row => row.Constraint))
            .ToHashSet();
        return [.. Compiled.Shown.Select((members, k) =>
        {
            var (value, excess) = members.MaxBy(member => values[member.Excess]);
            return new ConstraintResult
            {
                Text = Statement.Constraints[k].Text,
                Case = ClosestCase(k, values),
                ByCase = LimitedByCase(k, values),
                Value = values[value],
                Error = errors?[value] ?? double.NaN,
                Violation = Math.Max(0, values[excess]),
                Active = values[excess] > 0
                    || (!yesNo.Contains(k) && (active.Contains(k) || values[excess] >= -5 * (errors?[value] ?? 0))),
            };
        })];
    }

    /// <summary>
    /// Whether a number is one that programs print for "no result": a huge power of ten, or a type's limit.
    /// </summary>
    private static bool IsStandIn(double value) => Math.Abs(value) is >= StandIn and var size
        && (double.IsInteger(Math.Round(Math.Log10(size), 13)) || size > 1e308 || (float)size == float.MaxValue);

    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(Compiled))]
    private void Compile()
    {
        Compiled = new CompiledGoal(Statement, idle);
        HasKinks = Enumerable.Range(0, Compiled.Tape.Count)
            .Any(i => Compiled.IsUsed[i] && Compiled.Tape[i].Operation == Operation.Max);
    }
}
