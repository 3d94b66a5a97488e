using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Goals;

/// <summary>
/// A goal on a tape. The tape's inputs are the user's variables, then the outputs, then the values of delegates.
/// </summary>
internal sealed class CompiledGoal
{
    public const int MostRows = 200_000;

    private readonly GoalStatement statement;
    private readonly Binder binder;
    private readonly List<Row> rows = [];
    private readonly List<(int Aim, int Weight)> aims = [];
    private int nextDelegate;

    /// <param name="statement">What to compile.</param>
    /// <param name="idle">The cases to leave out of extremes, and whose inequalities count as met.</param>
    /// <exception cref="ArgumentException">A formula is invalid, or a name is used twice.</exception>
    public CompiledGoal(GoalStatement statement, bool[]? idle = null)
    {
        this.statement = statement;
        nextDelegate = statement.Variables.Length + statement.Layout.Lengths.Sum();
        Tape = new Tape(nextDelegate + statement.Delegates.Length);
        binder = new Binder(Tape, statement.Cases);
        var outputs = Outputs = NameInputs();
        Definitions = [.. statement.Definitions.Select(pair => (pair.Key, Name(pair.Key, binder.Bind(pair.Value))))];
        Residuals = statement.Fit is { } fit ? BindResiduals(fit, outputs) : [];
        Objectives = statement.Objectives is [_, _, ..] several
            ? Array.ConvertAll(several, one => one.Maximize == true ? Tape.Negate(Bind(one)) : Bind(one))
            : [];
        Objective = Objectives is [] ? BindObjective(outputs) : Scalarize();
        Shown = [.. statement.Constraints.Select(BindConstraint)];

        bool[] affine = Tape.Affine(statement.Variables.Length);
        var byKind = rows.ToLookup(row => affine[row.Node] && row.Constraint < statement.OwnConstraints);
        LinearRows = [.. byKind[true].Select(BackOff)];
        Rows = [.. byKind[false].Select((row, i) => BackOff(row, LinearRows.Length + i))];
        Cases = statement.RunLayouts is [] ? null : new(Tape, outputs);
        if (idle is not null) LeaveOut(node => Cases![node] is { } owner && idle[owner]);
        IsUsed = Tape.Behind(Rows.Select(row => row.Node).Append(Objective).Concat(Objectives));
        Jumps = [.. Enumerable.Range(0, Tape.Count).Where(node =>
            IsUsed[node] && Calculus.Jumps(Tape[node].Operation) && Tape[node].Operation != Operation.When)];
        Modelled = [.. Enumerable.Range(0, Tape.Inputs - statement.Variables.Length)
            .Where(output => IsUsed[statement.Variables.Length + output])];
    }

    public Tape Tape { get; }

    /// <summary>The objective's node, before any change of sign for maximizing.</summary>
    public int Objective { get; }

    /// <summary>With several objectives, their nodes, signed so that lower is better; otherwise empty.</summary>
    public int[] Objectives { get; }

    /// <summary>The rows that evaluations may break.</summary>
    public Row[] Rows { get; }

    /// <summary>The rows that are linear in the variables alone. They are part of the region.</summary>
    public Row[] LinearRows { get; }

    /// <summary>For each constraint and each of its members, the node to report and the node of its excess.</summary>
    public (int Value, int Excess)[][] Shown { get; }

    /// <summary>For each constraint that holds for each case, and each member, its case and what it limits.</summary>
    public Dictionary<int, (int Case, int Node)[]> Limited { get; } = [];

    /// <summary>Null unless cases are run one by one.</summary>
    public CaseMap? Cases { get; }

    public Quantity[] Outputs { get; }

    public (string Name, Quantity Quantity)[] Definitions { get; }

    /// <summary>A fit's residuals; otherwise empty.</summary>
    public int[] Residuals { get; }

    /// <summary>Which nodes the objective and the rows need.</summary>
    public bool[] IsUsed { get; }

    /// <summary>Those of them that are comparisons or roundings.</summary>
    public int[] Jumps { get; }

    /// <summary>The outputs that they need. Only these are modelled.</summary>
    public int[] Modelled { get; }

    /// <summary>Moves the aim of an aimed goal. Each excess over it is measured in that objective's span.</summary>
    public void AimAt(double[] aim, double[] spans)
    {
        foreach (var (i, nodes) in aims.Index())
        {
            Tape.Set(nodes.Aim, aim[i]);
            Tape.Set(nodes.Weight, 1 / spans[i]);
        }
    }

    /// <summary>Every row keeps its place, so that it is the same row in the goal of all cases.</summary>
    private void LeaveOut(Predicate<int> isIdle)
    {
        foreach (int extreme in Cases!.Extremes) Tape.Drop(extreme, isIdle);
        int met = Tape.Constant(-1);
        for (int i = 0; i < Rows.Length; i++)
        {
            if (!Rows[i].IsEquality && isIdle(Rows[i].Node)) Rows[i] = Rows[i] with { Node = met };
        }
    }

    /// <summary>An output's share for each case.</summary>
    private Quantity ByCase(Quantity output, int k)
    {
        if (statement.Cases is not { IsOneRun: var isOneRun }) return output;
        int next = 0;
        return Quantity.OfCases(isOneRun ? [output] : statement.RunLayouts.Select(run => new Quantity(
            output.IsOpen ? output.Nodes : output.Nodes[next..(next += run.Lengths[k])], run.IsList(k),
            output.IsOpen && run.IsList(k))));
    }

    private Row BackOff(Row row, int index) => statement.Margins.ElementAtOrDefault(index) is > 0 and var margin
        ? row with { Node = Tape.Apply(Operation.Subtract, row.Node, Tape.Constant(-margin)) }
        : row;

    private Quantity[] NameInputs()
    {
        var layout = statement.Layout;
        int next = 0;
        foreach (string name in statement.Variables)
        {
            // A choice takes its name, but is no number.
            var catalogue = statement.Labels[next];
            Name(name, new(catalogue is null ? [next] : []));
            foreach (var (property, values) in catalogue?.Properties ?? [])
                Name($"{name}.{property}", new([Tape.Lookup(next, values)]));
            next++;
        }

        var outputs = layout.Lengths.Select((length, k) =>
            new Quantity([.. Enumerable.Range((next += length) - length, length)], layout.IsList(k), layout.IsOpen(k)))
            .Select(ByCase).ToArray();
        foreach (var (name, values) in statement.Cases?.Conditions.Properties ?? [])
            Name(name, Quantity.OfCases(values.Select(value => new Quantity([Tape.Constant(value)]))));
        foreach (var (name, output) in layout.Names.Zip(outputs))
        {
            if (statement.HasUnnamedOutput) binder.TryName(name, output);
            else Name(name, output);
        }

        var columns = (statement.Fit?.Columns ?? new Dictionary<string, double[]>())
            .Select(column => (column.Key, Values: Name(column.Key, Constants(column.Value)))).ToList();
        foreach (var (k, (title, values)) in columns.Index())
        {
            binder.TryName(ColumnName.Quoted(title), values);
            binder.TryName($"${k + 1}", values);
        }

        return outputs;
    }

    private Quantity Name(string name, Quantity quantity) => binder.TryName(name, quantity)
        ? quantity
        : throw new ArgumentException(
            $"{Excerpt.Quote(name)} names two things; "
            + "variables, outputs, columns and definitions each need their own name.");

    private Quantity Constants(IEnumerable<double> values)
    {
        int[] nodes = [.. values.Select(Tape.Constant)];
        return statement.Cases is { Rows: { } each } cases
            ? Quantity.OfCases(each.Select((_, c) => new Quantity(nodes[cases.RowsOf(c)], IsList: true)))
            : new(nodes, IsList: true);
    }

    private int[] BindResiduals(FitOptions fit, Quantity[] outputs)
    {
        int named = Array.IndexOf(statement.Layout.Names, GoalStatement.Prediction);
        var predictions = fit.Model is { } model ? binder.Bind(model)
            : named >= 0 ? outputs[named]
            : statement.Cases is { } cases
                ? Quantity.OfCases(cases.Labels.Select((_, c) => All([.. outputs.Select(output => output.In(c))])))
            : All(outputs);
        if (predictions.Nodes.Length == 0) throw new ArgumentException("A fit needs outputs or a model.");
        if (predictions.IsOpen) return predictions.Nodes;
        return Against(Against(predictions, fit.Measured, Operation.Subtract), fit.Sigma, Operation.Divide).Nodes;

        static Quantity All(Quantity[] parts) =>
            new([.. parts.SelectMany(part => part.Nodes)], true, parts.Any(part => part.IsOpen));

        Quantity Against(Quantity values, IEnumerable<double>? data, Operation operation) => data is null ? values
            : data.Count() == values.Nodes.Length || (fit.Model is not null && !values.In(0).IsList)
                ? Binder.Combine(values, Constants(data), (a, b) => Tape.Apply(operation, a, b), "", 0)
            : throw new ArgumentException(
                $"There are {values.Nodes.Length} predictions for {data.Count()} rows of data.");
    }

    private int BindObjective(Quantity[] outputs)
    {
        if (statement.Fit is { Loss: var loss })
        {
            int two = Tape.Constant(2);
            return loss == Loss.Squares ? Tape.Sum([.. Residuals.Select(r => Tape.Apply(Operation.Power, r, two))])
                : loss == Loss.Absolute ? Tape.Sum([.. Residuals.Select(binder.Abs)])
                : Tape.Max(Residuals.SelectMany(r => new[] { r, Tape.Negate(r) }));
        }

        if (statement.Objective is not { } objective)
        {
            if (statement.RunLayouts is [_, ..])
            {
                throw new ArgumentException("With cases, each output is a list. Give an objective that reduces it, "
                    + $"such as max({statement.Layout.Names[0]}).");
            }

            return outputs is [var first, ..]
                ? first.Nodes[0]
                : throw new ArgumentException("There is no objective: give a formula, or a blackbox with outputs.");
        }

        return Bind(objective);
    }

    private int Scalarize()
    {
        if (statement.Scalarization is Scalarization.Sum { Weights: var weights })
            return Tape.Sum([.. Objectives.Zip(weights, (node, weight) => Times(node, Tape.Constant(weight)))]);
        if (statement.Scalarization is not Scalarization.Aimed)
            return statement.Maximize ? Tape.Negate(Objectives[0]) : Objectives[0];

        // The tape would drop a first value of 0 or 1.
        aims.AddRange(Objectives.Select(_ => (Tape.Constant(2), Tape.Constant(2))));
        int[] excesses =
            [.. Objectives.Zip(aims, (node, own) => Times(Tape.Apply(Operation.Subtract, node, own.Aim), own.Weight))];
        return Tape.Sum([Tape.Max(excesses), Times(Tape.Sum(excesses), Tape.Constant(Scalarization.Aimed.SumShare))]);

        int Times(int node, int factor) => Tape.Apply(Operation.Multiply, node, factor);
    }

    private int Bind(Objective objective)
    {
        if (objective.Function is not null) return nextDelegate++;
        return binder.Bind(objective.Text) is { IsList: false } number
            ? number.Nodes[0]
            : throw FormulaError.At(objective.Text, 0, "the objective is a list; reduce it with sum, mean, max or min");
    }

    private (int Value, int Excess)[] BindConstraint(Constraint constraint, int index)
    {
        var (sides, relation) = index - statement.OwnConstraints is >= 0 and int other
            && statement.Scalarization is Scalarization.Limited { Limits: var limits }
                ? ([new([Objectives[other + 1]]), new([Tape.Constant(limits[other])])], Relation.AtMost)
                : SidesOf(constraint);
        var pairs = sides.Zip(sides.Skip(1), (left, right) => Binder.Combine(left, right, AddRows, constraint.Text, 0))
            .ToList();
        var excess = pairs.Aggregate((a, b) => Binder.Combine(a, b, (p, q) => Tape.Max([p, q]), constraint.Text, 0));
        var shown = sides.Length == 3
            ? sides[1]
            : Binder.Combine(sides[0], sides[1], (a, b) => Tape.Apply(Operation.Subtract, a, b), constraint.Text, 0);
        if (excess.ByCase is not null)
        {
            var limited = sides.Length == 3 || sides[0].ByCase is null ? sides[1] : sides[0];
            shown = Binder.Combine(shown, excess, (value, _) => value, constraint.Text, 0);
            Limited[index] = [.. Binder.Combine(limited, excess, (value, _) => value, constraint.Text, 0).ByCase!
                .SelectMany((one, c) => one.Nodes.Select(node => (c, node)))];
        }

        return [.. excess.Nodes.Select((node, k) => (shown.Nodes[k % shown.Nodes.Length], node))];

        int AddRows(int left, int right)
        {
            var (low, high) = relation == Relation.AtLeast ? (right, left) : (left, right);
            int difference = Tape.Apply(Operation.Subtract, low, high);
            if (relation == Relation.Equal)
            {
                rows.Add(new(difference, index, IsEquality: true));
                return binder.Abs(difference);
            }

            // A maximum stays under a limit if each piece does, and so for a minimum. No kink is left then.
            int[] lows = Tape.Pieces(low), highs = [.. Tape.Pieces(Tape.Negate(high)).Select(Tape.Negate)];
            if (rows.Count + ((long)lows.Length * highs.Length) > MostRows)
                throw new ArgumentException($"The constraints compare more numbers than the limit, {MostRows}.");
            rows.AddRange(
                from a in lows from b in highs select new Row(Tape.Apply(Operation.Subtract, a, b), index, false));
            return difference;
        }
    }

    private (Quantity[] Sides, Relation Relation) SidesOf(Constraint constraint)
    {
        if (constraint.Function is null)
        {
            var comparison = FormulaParser.ParseConstraint(constraint.Text);
            return ([.. comparison.Sides.Select(side => binder.Bind(side, constraint.Text))], comparison.Relation);
        }

        Quantity value = new([nextDelegate++]);
        Quantity lower = new([Tape.Constant(constraint.Lower)]), upper = new([Tape.Constant(constraint.Upper)]);
        return constraint.Lower == constraint.Upper ? ([value, upper], Relation.Equal)
            : double.IsInfinity(constraint.Lower) ? ([value, upper], Relation.AtMost)
            : double.IsInfinity(constraint.Upper) ? ([value, lower], Relation.AtLeast)
            : ([lower, value, upper], Relation.AtMost);
    }
}
