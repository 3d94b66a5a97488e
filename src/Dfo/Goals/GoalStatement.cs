using Dfo.Text;

namespace Dfo.Goals;

/// <summary>What the user asked for, copied and checked as far as that needs no formula.</summary>
internal sealed class GoalStatement
{
    public const int MostConstraints = 10_000, MostDefinitions = 10_000, MostObjectives = 4;
    public const string Prediction = "prediction";

    /// <exception cref="ArgumentException">The options contradict each other, or pass a limit.</exception>
    public GoalStatement(string[] variables, MinimizeOptions options, OutputLayout[]? runs = null)
    {
        (Variables, Cases, RunLayouts) = (variables, options.CaseTable, runs ?? []);
        Labels = PointLabels.Of(options.Allowed);
        Margins = options.Margins ?? [];
        Objectives = ObjectivesOf(options);
        Objective = Objectives.FirstOrDefault();
        Scalarization = options.Scalarization;
        Maximize = Scalarization is null or Scalarization.Limited && (Objective?.Maximize ?? options.Maximize);
        Constraints = AtMost(options.Constraints, MostConstraints, "constraints");
        Definitions = AtMost(options.Definitions, MostDefinitions, "definitions");
        if (Constraints.Any(constraint => constraint is null)) throw new ArgumentException("A constraint is null.");
        OwnConstraints = Constraints.Length;
        if (Scalarization is Scalarization.Limited)
            Constraints = [.. Constraints, .. Objectives.Skip(1).Select(one => (Constraint)$"the limit on {one.Text}")];
        if (options.Fit is { } fit) Fit = Copy(fit, options);
        string[]? unnamed = Fit is null ? null
            : Fit.Model is not null ? []
            : [$"{Prediction}[{(runs is [_, ..] ? null : Fit.Measured?.Count())}]"];
        IsOneNumber = options.Outputs is null && unnamed is null && Objective is null;
        HasUnnamedOutput = options.Outputs is null && unnamed is null;
        Given = new OutputLayout(options.Outputs ?? unnamed ?? ["y1"]);
        Layout = runs is not [_, ..] ? Given : new(Given.Names.Select((name, k) =>
            $"{name}[{(runs.Any(run => run.IsOpen(k)) ? null : runs.Sum(run => run.Lengths[k]))}]"));
    }

    public string[] Variables { get; }

    /// <inheritdoc cref="MinimizeOptions.Margins"/>
    public double[] Margins { get; }

    public PointLabels Labels { get; }

    public CaseTable? Cases { get; }

    /// <summary>The outputs of one call of the blackbox.</summary>
    public OutputLayout Given { get; }

    /// <summary>Those of each case, whose lists may differ in length. Empty unless cases are run one by one.</summary>
    public OutputLayout[] RunLayouts { get; }

    /// <summary>The outputs of a design. With cases, each holds the numbers of one case after another.</summary>
    public OutputLayout Layout { get; }

    /// <summary>Whether the blackbox gives one number that the user has not named.</summary>
    public bool HasUnnamedOutput { get; }

    /// <summary>Whether that number is also the objective.</summary>
    public bool IsOneNumber { get; }

    /// <summary>The only objective, or the first.</summary>
    public Objective? Objective { get; }

    /// <summary>All that were stated, each with its sense.</summary>
    public Objective[] Objectives { get; }

    public Scalarization? Scalarization { get; }

    public bool Maximize { get; }

    /// <summary>How many of the constraints are the user's. The others are limits on objectives.</summary>
    public int OwnConstraints { get; }

    public Constraint[] Constraints { get; }

    public KeyValuePair<string, string>[] Definitions { get; }

    /// <summary>Its lists are arrays of one length.</summary>
    public FitOptions? Fit { get; }

    /// <summary>
    /// The objectives and the constraints that are code, in the order in which they follow the outputs.
    /// </summary>
    public Func<double[], double[], double>[] Delegates =>
        [.. Objectives.Select(one => one.Function).Concat(Constraints.Select(c => c.Function))
            .OfType<Func<double[], double[], double>>()];

    private static Objective[] ObjectivesOf(MinimizeOptions options)
    {
        var given = AtMost(options.Objectives, MostObjectives, "objectives");
        if (given.Contains(null)) throw new ArgumentException("An objective is null.");
        if (options.Objective is { } only && given is [var first, ..] && first.Text != only.Text)
            throw new ArgumentException("Give either Objective or Objectives, not both.");
        if (given is [] && options.Objective is not null) given = [options.Objective];
        return Array.ConvertAll(given, one => one.Or(options.Maximize));
    }

    private static T[] AtMost<T>(IEnumerable<T>? given, int limit, string what) =>
        (given ?? []).Take(limit + 1).ToArray() is var items && items.Length <= limit
            ? items
            : throw new ArgumentException($"There are more {what} than the limit, {limit}.");

    private static FitOptions Copy(FitOptions fit, MinimizeOptions options)
    {
        if (options.Objective is not null || options.Objectives?.Any() == true || options.Maximize)
            throw new ArgumentException("A fit minimizes its loss, so it takes no objective and cannot be maximized.");
        if (!Enum.IsDefined(fit.Loss)) throw new ArgumentException($"There is no loss {fit.Loss}.");
        if (fit is { AbsoluteSigma: true, Loss: not Loss.Squares })
            throw new ArgumentException("Absolute sigmas cannot be combined with another loss than squares.");
        if (fit is { AbsoluteSigma: true, Measured: not null, Sigma: null })
            throw new ArgumentException("Absolute sigmas need a sigma for each measurement, as from --sigma COLUMN.");
        int? rows = null;
        double[]? measured = Column(fit.Measured, "measurements"), sigma = Column(fit.Sigma, "sigmas");
        if (Array.FindIndex(measured ?? [], value => !double.IsFinite(value)) is >= 0 and int bad)
            throw new ArgumentException(
                $"Measurement {bad + 1} is {NumberText.Format(measured![bad])}; it must be finite.");
        if (Array.FindIndex(sigma ?? [], value =>
            value is not (> 0 and < double.PositiveInfinity)) is >= 0 and int zero)
            throw new ArgumentException(
                $"Sigma {zero + 1} is {NumberText.Format(sigma![zero])}; it must be positive and finite.");
        var columns = fit.Columns?.ToDictionary(
            column => column.Key, column => Column(column.Value ?? [], $"values of {Excerpt.Quote(column.Key)}")!);
        var predict = fit.Predict?.ToDictionary(column => column.Key, column => (double[])[.. column.Value ?? []]);
        return fit with { Measured = measured, Sigma = sigma, Columns = columns, Predict = predict };

        double[]? Column(IEnumerable<double>? given, string what)
        {
            if (given is null) return null;
            double[] values = AtMost(given, OutputLayout.MostNumbers, what);
            if (values.Length == 0) throw new ArgumentException($"There are no {what}.");
            return values.Length == (rows ??= values.Length)
                ? values
                : throw new ArgumentException($"There are {values.Length} {what} for {rows} rows of data.");
        }
    }
}
