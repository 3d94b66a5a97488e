using Dfo.Curvature;
using Dfo.Curvature.Quadratic;
using Dfo.Goals;
using Dfo.Text;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Dfo.Spaces;

/// <summary>
/// A start and its options, checked and copied, so that bad input is refused before anything is paid for.
/// </summary>
internal sealed partial class Problem
{
    /// <summary>Time per evaluation grows as n³ and memory as n²; above this a run is no longer practical.</summary>
    public const int MostVariables = 1000;

    public const int MostWorkers = 1024, MostStarts = 10_000;

    private readonly double[] givenStart;
    private readonly Polyhedron givenRegion;

    /// <exception cref="ArgumentException">The start or an option is invalid.</exception>
    public Problem(IEnumerable<double> start, MinimizeOptions options)
    {
        ArgumentNullException.ThrowIfNull(start);
        UserStart = givenStart = [.. start];
        int n = UserStart.Length;
        Require(n > 0, $"The point has no variables.");
        Require(n <= MostVariables, $"There are {n} variables; the limit is {MostVariables}.");
        Options = options = CaseTable.Expand(ChoiceList.Expand(VariableList.Expand(options, n), UserStart));
        long searches = (long)Math.Max(1, options.Starts) * (options.CaseTable?.Labels.Length ?? 1);
        Budget = options.Budget ?? (int)Math.Min(int.MaxValue, 500.0 * (n + 1) * searches);
        CheckNumbers(options);
        if (options.Objectives?.Skip(1).Any() == true) CheckSeveralObjectives(options);
        options.Nesa.Validate(n);

        Names = PerVariable(options.Names, "names", i => $"x{i + 1}");
        Scale = PerVariable(options.Scale, "scales", _ => double.NaN);
        bool[] logarithmic = PerVariable(options.Logarithmic, "logarithmic flags", _ => false);
        Resolution = PerVariable(options.Resolution, "resolutions", _ => double.NaN);
        var lattice = new Lattice(PerVariable(options.Allowed, "sets of allowed values", _ => null));
        givenRegion = Polyhedron.Create(n, options.Lower, options.Upper, options.Linear);
        CheckVariables(givenRegion, logarithmic);
        CheckFeasible(givenRegion);
        Goal = new Goal(Names, options);
        Require(
            options.Search == SearchStep.Model
                || !(Goal.IsConstrained || options.Stochastic || lattice.Discrete.Length > 0),
            $"Constraints that are not linear, discrete variables and stochastic values need the model's search.");
        YesNo = [.. options.YesNo ?? []];
        foreach (string name in YesNo.Where(name => !Goal.Statement.Layout.Names.Contains(name?.Split('[')[0])))
            Refuse($"{Excerpt.Quote(name ?? "")} is declared to answer yes or no, but no output has that name.");
        int cases = Goal.Statement.RunLayouts.Length;
        Require(Budget >= cases, $"The budget must be at least {cases}, which runs one design in each case.");
        var domain = new Domain(givenRegion, Goal, lattice, logarithmic);
        Conflict = domain.Conflict;
        UserStart = domain.Admit(givenStart);
        Variables = new Variables(UserStart, domain.Region, logarithmic, lattice);
        CheckMovedStart();
        ReadVariations();
        _ = Goal.Predictor();

        WarmStart = [.. options.WarmStart ?? []];
        int bad = Array.FindIndex(WarmStart, known => known.Point.Length != n);
        if (bad >= 0) Refuse($"Warm-start point {bad + 1} has {WarmStart[bad].Point.Length} values for {n} variables.");
        int outputs = Goal.Statement.Layout.Lengths.Sum();
        bad = Array.FindIndex(
            WarmStart, known => known.Outcome.Failure is null && known.Outcome.Values.Length != outputs);
        if (bad >= 0 && Goal.Statement.Layout.IsKnown && outputs > 0)
            Refuse($"Warm-start point {bad + 1} has {WarmStart[bad].Outcome.Values.Length} outputs, not {outputs}.");
    }

    public MinimizeOptions Options { get; }

    public Goal Goal { get; private set; }

    /// <summary>The start, moved if it had to be to a point at which the blackbox may be called.</summary>
    public double[] UserStart { get; }

    public bool IsStartMoved => !UserStart.SequenceEqual(givenStart);

    /// <summary>If no point meets the goal's linear constraints, a sentence that names those in conflict.</summary>
    public string? Conflict { get; }

    /// <summary>The least move of each variable that the user cares about; NaN where there is none.</summary>
    public double[] Resolution { get; }

    public string[] Names { get; }

    /// <summary>The user's scale for each searched variable; NaN where there is none.</summary>
    public double[] Scale { get; }

    public Variables Variables { get; private set; }

    /// <summary>The labels of the variables that are choices.</summary>
    public PointLabels Labels => Goal.Statement.Labels;

    public KnownPoint[] WarmStart { get; }

    public int Budget { get; }

    public ProblemIdentity Identity =>
        new ProblemIdentity(Options.ObjectiveName, Names, givenStart, givenRegion, Variables.Logarithmic,
            Goal.Statement.Maximize, Budget)
        {
            Goal = Goal,
            KeepsOrder = Options.Asynchronous,
            Files = Options.SourceFiles,
            AcceptsChanges = Options.AcceptChanges,
            Units = Options.Units,
        }.OfRuns();

    [LoggerMessage(7, LogLevel.Warning, "The start {Fault}, so it was moved to {Point}")]
    private static partial void LogMovedStart(ILogger logger, string fault, string point);

    /// <summary>The outputs that are declared to answer yes or no.</summary>
    public string[] YesNo { get; }

    /// <summary>The same problem, with the same goal, in which each choice keeps the label that it has in x.</summary>
    public Problem Choosing(double[] x)
    {
        var (chosen, region) = ((Problem)MemberwiseClone(), Variables.UserRegion);
        chosen.Variables = new(
            Held(UserStart), new Polyhedron(Held(region.Lower), Held(region.Upper), region.Linear),
            Variables.Logarithmic,
            new([.. UserStart.Select((_, i) => Labels[i] is null ? Variables.Lattice[i] : null)]));
        return chosen;

        double[] Held(double[] values) => [.. values.Select((value, i) => Labels[i] is null ? value : x[i])];
    }

    /// <summary>The same problem, as if these cases never bound.</summary>
    public Problem Without(bool[] cases)
    {
        var relaxed = (Problem)MemberwiseClone();
        relaxed.Goal = Goal.Without(cases);
        return relaxed;
    }

    /// <exception cref="ArgumentException">The problem has cases.</exception>
    public void RefuseCases(string what) =>
        Require(Options.CaseTable is null, $"Cases cannot be combined with {what}.");

    public bool Uses(Part part) => (Options.Without & part) == 0;

    /// <summary>The same problem with one number made of its objectives.</summary>
    public Problem With(Scalarization scalarization) => new(givenStart, Options with
    {
        Scalarization = scalarization,
        Objectives = Goal.Statement.Objectives,
        Tolerance = null,
        Noise = scalarization is Scalarization.Limited ? Options.Noise : null,
        WarmStart = null,
        Logger = null,

        // The steps for a front leap from centre to centre, so nothing that is learned along a path holds.
        Without = Options.Without | (scalarization is Scalarization.Aimed
            ? Part.Metric | Part.HessianMemory | Part.Jumps
            : Part.None),
    });

    private static void CheckSeveralObjectives(MinimizeOptions options)
    {
        string? other = options.Stochastic ? "stochastic values (--stochastic)"
            : options.CaseTable is not null ? "cases (--cases)"
            : PointLabels.Of(options.Allowed).Any ? "choices (--choices)"
            : options.Yield is not null || options.YieldAt is not null ? "a yield (--yield)"
            : options.Starts > 1 ? "several starts (--starts)"
            : options.Target is not null ? "a target (--target)"
            : options.Lipschitz is not null ? "a Lipschitz constant (--lipschitz)"
            : options.Search != SearchStep.Model ? "a search without a model (--search none)"
            : null;
        Require(other is null, $"Several objectives cannot be combined with {other}.");
        Require(
            !(options.Tolerance >= 1),
            $"With several objectives the tolerance is a share of the front, below 1, not {options.Tolerance}.");
    }

    private void CheckMovedStart()
    {
        if (!IsStartMoved) return;
        for (int i = 0; i < UserStart.Length; i++)
            Require(!Variables.Logarithmic[i]
                || UserStart[i] > 0, $"{Names[i]} is logarithmic, but a constraint keeps it at or below 0.");
        if (Options.Logger is not { } logger) return;
        LogMovedStart(
            logger,
            Variables.Lattice.Contains(givenStart) ? "breaks a linear constraint" : "has a value that is not allowed",
            Listing.Of(Names.Index().Where(name => UserStart[name.Index] != givenStart[name.Index])
                .Select(name => $"{Excerpt.OneLine(name.Item)} = {NumberText.Format(UserStart[name.Index])}")));
    }

    private void CheckNumbers(MinimizeOptions options)
    {
        Require(Budget >= 1, $"The budget must be at least 1, not {Budget}.");
        Require(
            options.Workers is >= 1 and <= MostWorkers,
            $"Workers must be from 1 to {MostWorkers}, not {options.Workers}.");
        Require(
            options.Target is null || double.IsFinite(options.Target.Value),
            $"The target must be finite, not {options.Target}.");
        Require(
            IsSize(options.Lipschitz),
            $"The Lipschitz constant must be finite and not negative, not {options.Lipschitz}.");
        Require(IsSize(options.Noise), $"The noise must be finite and not negative, not {options.Noise}.");
        Require(IsSize(options.Tolerance), $"The tolerance must be finite and not negative, not {options.Tolerance}.");
        Require(IsSize(options.Feasibility),
            $"The feasibility must be finite and not negative, not {options.Feasibility}.");
        Require(!(options.TimeLimit <= TimeSpan.Zero), $"The time limit must be positive.");
        Require(
            options.Starts is >= 1 and <= MostStarts, $"Starts must be from 1 to {MostStarts}, not {options.Starts}.");
        Require(Enum.IsDefined(options.Search), $"There is no search step {options.Search}.");
        ArgumentNullException.ThrowIfNull(options.Nesa);
        Require(!options.Resume || options.History is not null, $"Resuming needs the history to resume from.");

        static bool IsSize(double? value) => value is null or (>= 0 and < double.PositiveInfinity);
    }

    private void CheckVariables(Polyhedron region, bool[] logarithmic)
    {
        var seen = new HashSet<string>();
        for (int i = 0; i < UserStart.Length; i++)
        {
            string name = Names[i];
            Require(!string.IsNullOrWhiteSpace(name), $"Variable {i + 1} has an empty name.");
            Require(seen.Add(name), $"Two variables are named {name}.");
            Require(double.IsFinite(UserStart[i]), $"{name} is {UserStart[i]}; it must be finite.");
            Require(
                Scale[i] is double.NaN or (> 0 and < double.PositiveInfinity),
                $"The scale of {name} must be positive and finite, not {Scale[i]}.");
            Require(
                Resolution[i] is double.NaN or (>= 0 and < double.PositiveInfinity),
                $"The resolution of {name} must be finite and not negative, not {Resolution[i]}.");
            if (!logarithmic[i]) continue;
            Require(UserStart[i] > 0, $"{name} is logarithmic, so its start must be positive, not {UserStart[i]}.");
            Require(
                region.Linear.All(constraint => constraint.Row[i] == 0),
                $"{name} is logarithmic, so no linear constraint can involve it.");
            Require(
                Options.Lipschitz is null,
                $"{name} is logarithmic, and a Lipschitz constant does not carry over to its logarithm.");
        }
    }

    private void CheckFeasible(Polyhedron region)
    {
        if (region.Contains(UserStart)) return;
        string remedy = FeasiblePoint.Nearest(region, UserStart) is { } nearest
            ? $"The nearest feasible point is {string.Join(",", nearest.Select(value => Invariant($"{value}")))}"
            : "No point meets all the constraints.";
        throw new ArgumentException($"{Invariant(Fault(region))} {remedy}");
    }

    private FormattableString Fault(Polyhedron region)
    {
        for (int i = 0; i < UserStart.Length; i++)
        {
            if (UserStart[i] < region.Lower[i])
                return $"{Names[i]} = {UserStart[i]} is below its lower bound {region.Lower[i]}.";
            if (UserStart[i] > region.Upper[i])
                return $"{Names[i]} = {UserStart[i]} is above its upper bound {region.Upper[i]}.";
        }

        var (index, broken) = region.Linear.Index()
            .First(row => Polyhedron.Violation(row.Item, UserStart) > Polyhedron.Tolerance(row.Item.Row, UserStart));
        return $"The point breaks linear constraint {index + 1} by {Polyhedron.Violation(broken, UserStart):G3}.";
    }

    private T[] PerVariable<T>(IEnumerable<T>? given, string what, Func<int, T> missing)
    {
        T[] values = [.. given ?? Enumerable.Range(0, UserStart.Length).Select(missing)];
        Require(
            values.Length == UserStart.Length,
            $"There are {values.Length} {what} for {UserStart.Length} variables.");
        return values;
    }

    private static void Require(bool condition, FormattableString message)
    {
        if (!condition) Refuse(message);
    }

    private static void Refuse(FormattableString message) => throw new ArgumentException(Invariant(message));
}
