using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Curvature.Quadratic;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Cli.Commands;

/// <summary>
/// <c>dfo qp</c>: a local minimizer of a quadratic under linear constraints, or a ray along which there is none.
/// </summary>
internal sealed class QpCommand : ISubcommand
{
    private readonly Option<string> hessian = Flag.Text(
        "--hessian", "FILE", "The symmetric matrix H (CSV or Matrix Market). It may be indefinite.");
    private readonly Option<string> gradient = Flag.Text("--gradient", "VECTOR", "The vector g. Default: zero.");
    private readonly ConstraintFlags constraints = new();
    private readonly Option<string> start = Flag.Text(
        "--x0", "VECTOR", "The start, moved to a feasible point if need be. Default: the origin.");
    private readonly Option<QuadraticMethod?> method = Flag.Choice<QuadraticMethod>(
        "--method",
        "For equalities alone; bounds and inequalities always take active-set. Default: the cheaper of the first two.");
    private readonly Option<int?> maxIterations = Flag.Integer(
        "--max-iterations", "For active-set. Default: 1000 plus 50 per variable and constraint.", least: 1);
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo qp --hessian h.csv --gradient 0,0 --lower 0 --upper 1",
        "dfo qp --hessian h.mtx --gradient g.csv --linear equalities.csv --method lagrangian --json",
    ];

    public Command Define() =>
        new Command("qp", "Minimize x'Hx/2 + g'x, convex or not, under bounds and linear constraints.")
            .With([hessian, gradient, .. constraints.All, start, method, maxIterations, json]);

    public Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Program.Count > 0) throw new ArgumentException("'dfo qp' runs no external program.");
        var h = MatrixFile.ReadSymmetric(
            invocation.Get(hessian) ?? throw new ArgumentException("'dfo qp' needs --hessian FILE."));
        int n = h.RowCount;
        var g = Vector<double>.Build.Dense(invocation.Vector(gradient) ?? new double[n]);
        var options = new QuadraticOptions
        {
            Lower = constraints.ReadLower(invocation, n),
            Upper = constraints.ReadUpper(invocation, n),
            Linear = constraints.ReadLinear(invocation, n),
            Start = invocation.Vector(start, n),
            Method = invocation.Get(method),
            MaxIterations = invocation.Get(maxIterations),
        };
        var interrupt = invocation.CatchInterrupts();
        var result = QuadraticProgram.Solve(h, g, options, interrupt);
        if (options.Method is { } asked && asked != result.Method)
        {
            invocation.Error.WriteLine(
                $"dfo: --method {Words.Of(asked)} is for equalities alone, so {Words.Of(result.Method)} was used.");
        }
        if (invocation.Get(json)) Json.Print(invocation.Out, Fields(result));
        else Describe(result).Print(invocation.Out);
        return Task.FromResult(interrupt.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Result);
    }

    private static JsonObject Fields(QuadraticResult result) => new()
    {
        ["status"] = Words.Of(result.Status),
        ["x"] = Json.Vector(result.X),
        ["f"] = Json.Number(result.F),
        ["multipliers"] = Json.Vector(result.Multipliers),
        ["boundMultipliers"] = Json.Vector(result.BoundMultipliers),
        ["direction"] = Json.Vector(result.Direction),
        ["kind"] = result.Kind is { } kind ? Words.Of(kind) : null,
        ["method"] = Words.Of(result.Method),
        ["iterations"] = result.Iterations,
        ["escapes"] = result.Escapes,
        ["message"] = result.Message,
    };

    private static Summary Describe(QuadraticResult result)
    {
        var summary = new Summary().Add("status", Words.Of(result.Status)).Add("", result.Message).Add("f", result.F)
            .Add("x", result.X);
        if (result.Kind is { } kind) summary.Add("direction", result.Direction).Add("kind", Words.Of(kind));
        if (result.Multipliers is { Count: > 0 }) summary.Add("multipliers", result.Multipliers);
        if (result.BoundMultipliers?.Any(value => value != 0) == true)
            summary.Add("bound multipliers", result.BoundMultipliers);
        summary.Add("method", Words.Of(result.Method));
        return result.Iterations > 0
            ? summary.Add("iterations", result.Iterations).Add("escapes", result.Escapes)
            : summary;
    }
}
