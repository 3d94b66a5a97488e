using Dfo.Curvature;
using Dfo.DirectSearch.Geometry;
using Dfo.DirectSearch.Scaling;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>The parts that all steps of one local search share. It takes over the evaluator's answers.</summary>
internal sealed class SearchState
{
    /// <summary>
    /// A step along curved constraints is found by iteration, and so misses a bound by more than rounding.
    /// </summary>
    private const double CurvedInexactness = 1e5;

    /// <param name="problem">What to solve.</param>
    /// <param name="evaluator">Where values come from.</param>
    /// <param name="start">Where this search begins, in the searched variables.</param>
    /// <param name="scale">A first guess at each variable's scale.</param>
    /// <param name="known">Points that it may begin from instead, if they are better.</param>
    public SearchState(Problem problem, Evaluator evaluator, double[] start, double[] scale, IEnumerable<Sample> known)
    {
        (Problem, Evaluator) = (problem, evaluator.Fork(known));
        Trust = new TrustRegion(new Sample(start, double.NaN, problem.Variables.ToUser(start)));
        Frame = new Frame(Region, scale);
        Steps = new FeasibleSteps(Frame);
        Scales = new Scales(problem, Trust, Frame, scale);
        Merit = new Merit(problem.Goal, evaluator.Tolerances);
        Progress = new Progress(Merit, Trust, Evaluator.Visited);
        if (Goal.IsConstrained && Incumbent.Of(Evaluator.Tolerances, Progress.Visited) is { } best) Progress.Adopt(best);
    }

    public Problem Problem { get; }

    public Evaluator Evaluator { get; private set; }

    public TrustRegion Trust { get; }

    public Frame Frame { get; }

    public FeasibleSteps Steps { get; }

    public Scales Scales { get; }

    public Merit Merit { get; }

    public Progress Progress { get; }

    public Goal Goal => Problem.Goal;

    public Polyhedron Region => Problem.Variables.Region;

    /// <summary>The region with each discrete variable held at the centre's value.</summary>
    public Polyhedron ContinuousRegion => Problem.Variables.Lattice.Hold(Region, Centre.Point);

    /// <summary>Whether one number is modelled as it is: nothing is applied to it, and it is no random draw.</summary>
    public bool IsPlain => Goal.IsPlain && !Problem.Options.Stochastic;

    /// <summary>The number of free directions.</summary>
    public int Size => Frame.Size;

    public Sample Centre => Trust.Centre;

    public double Radius => Trust.Radius;

    /// <summary>The centre's merit.</summary>
    public double Value => Merit.Of(Centre);

    /// <summary>How much lower than the centre the best point is.</summary>
    public double Gain => Value - Merit.Of(Progress.Best);

    /// <summary>What this search would report: its lowest feasible point, or else its least infeasible.</summary>
    public Sample Result =>
        Goal.IsConstrained && !Problem.Options.Stochastic ? Incumbent.Of(Evaluator.Tolerances, Progress.Visited)! : Progress.Best!;

    public void Enter(Phase phase) => Evaluator = Evaluator.In(phase);

    public void MoveToBest() => Trust.Centre = Progress.Best!;

    public double[] PointAt(ReadOnlySpan<double> step) =>
        Problem.Variables.Snap(Frame.ToPoint(Centre.Point, step, Goal.IsConstrained ? CurvedInexactness : 1));

    /// <summary>The merit at each point; NaN where there is none.</summary>
    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        Array.ConvertAll(await Evaluator.SamplesAsync(points), Merit.Of);

    public async ValueTask<double> ValueAsync(double[] point) => (await ValuesAsync([point]))[0];
}
