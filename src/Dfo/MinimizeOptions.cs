using Dfo.Curvature;
using Dfo.Spaces;
using Microsoft.Extensions.Logging;

namespace Dfo;

/// <summary>
/// How to run the optimizer. Immutable; every member has a default. Vectors have one entry per variable.
/// </summary>
public sealed record MinimizeOptions
{
    /// <summary>The most evaluations to pay for, the final check included. The default is 500(n + 1) a case.</summary>
    public int? Budget { get; init; }

    /// <summary>Stop once a value is at least this good.</summary>
    public double? Target { get; init; }

    /// <summary>
    /// The variables, in the order of the start. This one list stands for <see cref="Names"/>, <see cref="Lower"/>,
    /// <see cref="Upper"/>, <see cref="Scale"/>, <see cref="Logarithmic"/>, <see cref="Allowed"/> and
    /// <see cref="Resolution"/>, and cannot be combined with them.
    /// </summary>
    public IEnumerable<Variable>? Variables { get; init; }

    /// <summary>Lower bounds, which no evaluation crosses. An entry may be −∞.</summary>
    public IEnumerable<double>? Lower { get; init; }

    /// <summary>Upper bounds, which no evaluation crosses. An entry may be +∞.</summary>
    public IEnumerable<double>? Upper { get; init; }

    /// <summary>Linear equalities and inequalities, which no evaluation breaks by more than rounding.</summary>
    public IEnumerable<LinearConstraint>? Linear { get; init; }

    /// <summary>
    /// The size of a large change in each variable. By default, and where NaN, the start suggests it.
    /// </summary>
    public IEnumerable<double>? Scale { get; init; }

    /// <summary>
    /// Which variables are positive and searched by ratio. Their scale is that of their natural logarithm.
    /// </summary>
    public IEnumerable<bool>? Logarithmic { get; init; }

    /// <summary>The variables' names in histories and messages. The default is x1, x2, and so on.</summary>
    public IEnumerable<string>? Names { get; init; }

    /// <summary>
    /// Units, by the name of a variable, an output or a definition. The history keeps them for its report, and they
    /// change no number.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Units { get; init; }

    /// <summary>Look for the greatest value. The curvature verdict is then about −f.</summary>
    public bool Maximize { get; init; }

    /// <summary>
    /// The names of the numbers that the blackbox gives, in order: "mass", a list "stress[12]", or "stress[]" for a
    /// list whose length the first evaluation shows. Unnamed, one number is y1, and several are the list y.
    /// </summary>
    public IEnumerable<string>? Outputs { get; init; }

    /// <summary>What to minimize, such as "mass + 2 * cost". The default is the first output.</summary>
    public Objective? Objective { get; init; }

    /// <summary>
    /// Two to four objectives in place of <see cref="Objective"/>, such as "mass" and "maximize stiffness". The run
    /// then finds their <see cref="MinimizeResult.Front"/>.
    /// </summary>
    public IEnumerable<Objective>? Objectives { get; init; }

    /// <summary>
    /// Limits such as "stress &lt;= 200". Evaluations may break them, except those that are linear in the variables
    /// alone.
    /// </summary>
    public IEnumerable<Constraint>? Constraints { get; init; }

    /// <summary>Names for formulas, in order. Later formulas may use them, and the result shows their values.</summary>
    public IEnumerable<KeyValuePair<string, string>>? Definitions { get; init; }

    /// <summary>How far a constraint may be missed, in its own units. The default follows each one's size.</summary>
    public double? Feasibility { get; init; }

    /// <summary>
    /// The outputs that only say whether a constraint holds, such as an error code. Their edge is learned in place of a
    /// slope. An output that takes just two values is recognized without this.
    /// </summary>
    public IEnumerable<string>? YesNo { get; init; }

    /// <summary>
    /// Tolerances, by the name of a variable: how it differs from its nominal value as made. They matter only to
    /// <see cref="Yield"/> and <see cref="YieldAnalysis"/>.
    /// </summary>
    public IReadOnlyDictionary<string, Variation>? Varies { get; init; }

    /// <summary>
    /// Look for the best design of which this share of parts, such as 0.99, meets all constraints. The parts that are
    /// evaluated may leave the bounds, the linear constraints and the allowed values. There is no curvature verdict.
    /// </summary>
    public double? Yield { get; init; }

    /// <summary>Measurements to match, in place of an objective.</summary>
    public FitOptions? Fit { get; init; }

    /// <summary>The values that each variable may take; null for a continuous one.</summary>
    public IEnumerable<AllowedValues?>? Allowed { get; init; }

    /// <summary>
    /// Conditions under which each design is run. Each call of the blackbox is one evaluation, and gets the variables
    /// followed by one case's conditions. Each output is then a list, with a member for each case.
    /// </summary>
    public IEnumerable<Case>? Cases { get; init; }

    /// <summary>How many local searches share the budget. The first begins at the start. The default is 1.</summary>
    public int Starts { get; init; } = 1;

    /// <summary>
    /// A gain in the objective below this is not worth another evaluation. With several objectives it is the share of
    /// the front's hypervolume that may be missing, by default 0.02.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>For each variable, a move below this is not worth another evaluation. NaN leaves it open.</summary>
    public IEnumerable<double>? Resolution { get; init; }

    /// <summary>No evaluation starts that is not expected to end within this time of the call.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>
    /// Whether to pay for the final check, which gives the verdict and a fit's errors. The default is true.
    /// </summary>
    public bool Check { get; init; } = true;

    /// <summary>Whether a fit without <see cref="Check"/> still pays for its standard errors.</summary>
    public bool FitErrors { get; init; }

    /// <summary>
    /// Values differ between runs of one point. Points may be repeated, and the result is an estimate.
    /// </summary>
    public bool Stochastic { get; init; }

    /// <summary>What to try before polling.</summary>
    public SearchStep Search { get; init; }

    /// <summary>How the escape step and the final check look for negative curvature.</summary>
    public NesaOptions Nesa { get; init; } = new();

    /// <summary>A Lipschitz constant of the Hessian, in your variables. With it the verdict is certified.</summary>
    public double? Lipschitz { get; init; }

    /// <summary>A bound on the absolute error of each value. By default it is estimated.</summary>
    public double? Noise { get; init; }

    /// <summary>How many evaluations may run at once. The same number gives the same run. The default is 1.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>
    /// Give a free worker a new point at once, in place of rounds that wait for their slowest. The run then depends on
    /// the order in which evaluations end. A history records that order, so a resumed run replays exactly.
    /// </summary>
    public bool Asynchronous { get; init; }

    /// <summary>Seeds the few random directions that the method uses.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// A CSV file that receives each evaluation before it is used. An existing one is never overwritten.
    /// </summary>
    public string? History { get; init; }

    /// <summary>Continue the run in <see cref="History"/>, without paying again for what it holds.</summary>
    public bool Resume { get; init; }

    /// <summary>
    /// Resume although a template, a copied file or a file in an external program's command has changed. Set it only if
    /// the recorded values still hold.
    /// </summary>
    public bool AcceptChanges { get; init; }

    /// <summary>Names the objective in the history, so that a history of another one is refused on resuming.
    /// An external program names itself.</summary>
    public string? ObjectiveName { get; init; }

    /// <summary>Earlier points and values. They feed the model and cost none of the budget.</summary>
    public IEnumerable<KnownPoint>? WarmStart { get; init; }

    /// <summary>Called after each evaluation, in the history's order and never concurrently.</summary>
    public Action<MinimizeProgress>? Progress { get; init; }

    /// <summary>
    /// Receives failures as warnings, escapes and the stop as information, and evaluations at debug level.
    /// </summary>
    public ILogger? Logger { get; init; }

    /// <summary>The design whose yield is estimated in place of a search.</summary>
    internal double[]? YieldAt { get; init; }

    /// <summary>How far inside its limit each of the goal's rows must stay, the linear ones first.</summary>
    internal double[]? Margins { get; init; }

    /// <summary>Hears of each trial as it starts, for a display of what is running.</summary>
    internal Action<Trial>? Starting { get; init; }

    /// <summary>The cases once they are checked, when the fit holds the data of all.</summary>
    internal Goals.CaseTable? CaseTable { get; init; }

    /// <summary>The files that decide an external program's values.</summary>
    internal Text.SourceFiles? SourceFiles { get; init; }

    /// <summary>How one search for a front makes one number of the objectives.</summary>
    internal Goals.Scalarization? Scalarization { get; init; }

    /// <summary>The parts of the search that are switched off, only to measure what they contribute.</summary>
    internal Part Without { get; init; }
}
