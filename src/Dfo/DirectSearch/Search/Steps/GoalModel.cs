using Dfo.Curvature.Factorizations;
using Dfo.Goals;

namespace Dfo.DirectSearch.Search.Steps;

/// <summary>
/// The goal applied to the models of the outputs, as a function of the step u in units of the radius. It is exact in
/// all that the formulas state.
/// </summary>
internal sealed class GoalModel
{
    private readonly SearchState state;
    private readonly IOutputModels outputs;
    private readonly CompiledGoal compiled;
    private readonly double[] displacement;
    private readonly double[] rises;
    private readonly double[][] slopes;

    public GoalModel(SearchState state, IOutputModels outputs)
    {
        (this.state, this.outputs, compiled) = (state, outputs, state.Goal.Compiled);
        At = new Derivatives(compiled.Tape, compiled.IsUsed, state.Size);
        displacement = new double[state.Centre.Point.Length];
        rises = new double[compiled.Modelled.Length];
        slopes = Rows.Create(rises.Length, state.Size);
    }

    /// <summary>
    /// Every node's value at the last step that was evaluated, and its gradient at the last one linearized.
    /// </summary>
    public Derivatives At { get; }

    /// <summary>Signed so that lower is better.</summary>
    public double Objective => state.Goal.Sign * At.Values[compiled.Objective];

    public double[] RowValues => Array.ConvertAll(compiled.Rows, row => At.Values[row.Node]);

    /// <summary>The centre's outputs, with the modelled ones as the models have them.</summary>
    public double[] Outputs()
    {
        double[] all = [.. state.Centre.Outputs];
        for (int j = 0; j < rises.Length; j++) all[compiled.Modelled[j]] = At.Values[Input(j)];
        return all;
    }

    public void Evaluate(double[] u)
    {
        var (centre, region) = (state.Centre, state.Region);
        Rows.Combine(state.Frame.Axes, u, displacement);
        for (int i = 0; i < displacement.Length; i++)
        {
            double moved =
                Math.Clamp(centre.Point[i] + (state.Radius * displacement[i]), region.Lower[i], region.Upper[i]);
            At.Values[i] = IsLogarithmic(i) ? centre.UserPoint[i] * Math.Exp(moved - centre.Point[i]) : moved;
        }

        if (rises.Length > 0) outputs.Rises(u, rises);
        for (int j = 0; j < rises.Length; j++) At.Values[Input(j)] = centre.Outputs[compiled.Modelled[j]] + rises[j];
        compiled.Tape.Evaluate(At.Values);
    }

    /// <summary>Adds the gradients to the values of the last <see cref="Evaluate"/>, which was at this step.</summary>
    public void Linearize(double[] u)
    {
        for (int i = 0; i < displacement.Length; i++)
        {
            if (!compiled.IsUsed[i]) continue;
            double rate = state.Radius * (IsLogarithmic(i) ? At.Values[i] : 1);
            for (int k = 0; k < u.Length; k++) At.Gradient(i)[k] = rate * state.Frame.Axes[k][i];
        }

        if (rises.Length > 0) outputs.Slopes(u, slopes);
        for (int j = 0; j < rises.Length; j++) slopes[j].CopyTo(At.Gradient(Input(j)));
        At.Forward();
    }

    /// <summary>Writes the Hessian of a weighted sum of nodes, at the step that was last linearized.</summary>
    public void Curvature(
        double[] u, IEnumerable<(int Node, double Weight)> weighted,
        IReadOnlyDictionary<int, (int Piece, double Share)[]> shares, double[][] hessian)
    {
        Array.Clear(At.Adjoints);
        foreach (var (node, weight) in weighted) At.Adjoints[node] += weight;
        At.Backward(shares);
        if (rises.Length > 0)
            outputs.Curvature(u, [.. Enumerable.Range(0, rises.Length).Select(j => At.Adjoints[Input(j)])], hessian);
        else foreach (double[] row in hessian) Array.Clear(row);
        At.AddCurvature(hessian);
        for (int i = 0; i < displacement.Length; i++)
        {
            if (!IsLogarithmic(i) || At.Adjoints[i] == 0) continue;
            for (int k = 0; k < u.Length; k++)
                Rows.AddTo(hessian[k], At.Adjoints[i] * At.Gradient(i)[k] / At.Values[i], At.Gradient(i));
        }
    }

    private bool IsLogarithmic(int variable) => state.Problem.Variables.Logarithmic[variable];

    private int Input(int modelled) => displacement.Length + compiled.Modelled[modelled];
}
