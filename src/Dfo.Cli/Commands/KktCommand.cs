using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Curvature.Kkt;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo kkt</c>: one modified Newton step under sparse equalities.</summary>
internal sealed class KktCommand : ISubcommand
{
    private const double PoorResidual = 1e-8;

    private readonly Option<string> hessianFile =
        Flag.Text("--hessian", "MATRIX", "H, symmetric: a Matrix Market or CSV file.");
    private readonly Option<string> equalitiesFile =
        Flag.Text("--equalities", "MATRIX", "A, with one independent row per constraint. Default: none.");
    private readonly Option<string> gradientFlag =
        Flag.Text("--gradient", "VECTOR", "g. A single number serves for all entries.");
    private readonly Option<KktVariant?> modify =
        Flag.Choice<KktVariant>("--modify", "How to treat pivots that are not positive. Default: explicit.");
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo kkt --hessian H.mtx --equalities A.mtx --gradient g.txt",
        "dfo kkt --hessian H.mtx --equalities A.mtx --gradient 1 --modify implicit --json",
    ];

    public Command Define() =>
        new Command("kkt", "Find a Newton step under sparse equalities, modifying the Hessian only if it needs it.")
            .With(hessianFile, equalitiesFile, gradientFlag, modify, json);

    public Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Program.Count > 0) throw new ArgumentException("'dfo kkt' runs no external program.");
        if (invocation.Get(hessianFile) is not { } path || !invocation.Has(gradientFlag))
            throw new ArgumentException("'dfo kkt' needs --hessian and --gradient.");
        var hessian = MatrixFile.ReadSparseSymmetric(path).ToSparse();
        var equalities = invocation.Get(equalitiesFile) is { } rows ? MatrixFile.ReadSparse(rows).ToSparse() : null;
        var gradient = Vector<double>.Build.Dense(invocation.Vector(gradientFlag, hessian.RowCount));

        var analysis = new KktAnalysis(hessian, equalities);
        var factors = analysis.Factorize(hessian, invocation.Get(modify) ?? KktVariant.Explicit);
        var solution = factors.Solve(gradient);
        if (invocation.Get(modify) is { } asked && asked != factors.Variant)
            invocation.Error.WriteLine(
                "Note: the implicit variant needed too many pseudo modifications, so the explicit one took over.");
        if (!(solution.Residual <= PoorResidual))
        {
            invocation.Error.WriteLine(
                $"Warning: the system is ill-conditioned or badly scaled; the residual is {solution.Residual:g2}.");
        }

        if (invocation.Get(json)) Json.Print(invocation.Out, ToJson(analysis, factors, solution));
        else Summarize(analysis, factors, solution).Print(invocation.Out);
        return Task.FromResult(double.IsFinite(solution.Residual) ? ExitCode.Result : ExitCode.Failed);
    }

    private static JsonObject ToJson(KktAnalysis analysis, KktFactorization factors, KktSolution solution) => new()
    {
        ["step"] = Json.Vector(solution.Step),
        ["multipliers"] = Json.Vector(solution.Multipliers),
        ["modification"] = Json.Vector(factors.Modification),
        ["variant"] = Words.Of(factors.Variant),
        ["modifications"] = factors.Modifications,
        ["pseudoModifications"] = factors.PseudoModifications,
        ["relativeModification"] = Json.Number(factors.RelativeModification),
        ["fillIn"] = analysis.FillIn,
        ["denseEqualities"] = analysis.DenseEqualities,
        ["denseVariables"] = analysis.DenseVariables,
        ["residual"] = Json.Number(solution.Residual),
        ["refinements"] = solution.Refinements,
    };

    // The vectors can be very long, so they come first and leave the findings on the screen.
    private static Summary Summarize(KktAnalysis analysis, KktFactorization factors, KktSolution solution) =>
        new Summary()
            .Add("step", solution.Step)
            .Add("multipliers", solution.Multipliers.Count > 0 ? solution.Multipliers : null)
            .Add("modification", factors.Modifications > 0 ? factors.Modification : null)
            .Add("modified", factors.Modifications == 0
                ? "nothing: H is positive definite on the null space"
                : $"{factors.Modifications} of {solution.Step.Count} diagonal entries, "
                    + $"‖E‖/‖H‖ = {factors.RelativeModification:g3}")
            .Add("variant", $"{Words.Of(factors.Variant)}, {factors.PseudoModifications} pseudo modifications")
            .Add("fill-in", $"{analysis.FillIn}")
            .Add("dense rows", $"{analysis.DenseEqualities} of A, {analysis.DenseVariables} of H")
            .Add("residual", $"{Words.Rounded(solution.Residual, 2)} (relative), refinements: {solution.Refinements}");
}
