using Dfo.Curvature.Factorizations;
using Dfo.Goals;
using Dfo.Models;

namespace Dfo.Steps;

/// <summary>
/// The goal applied to the models of the outputs, as a function of the step u in units of the radius. It is exact in
/// all that the formulas state.
/// </summary>
internal sealed class GoalModel(Goal goal, Surrogate outputs)
{
    private readonly CompiledGoal compiled = goal.Compiled;
    private readonly int variables = goal.Statement.Variables.Length;
    private readonly double[] changes = new double[goal.Compiled.Modelled.Length];

    public Goal Goal => goal;

    public TrustRegion Region => outputs.Region;

    /// <summary>
    /// Every node's value at the last step that was evaluated, and its gradient at the last one linearized.
    /// </summary>
    public Derivatives At { get; } = new(goal.Compiled.Tape, goal.Compiled.IsUsed, outputs.Region.Size);

    /// <summary>Signed so that lower is better.</summary>
    public double Objective => goal.Sign * At.Values[compiled.Objective];

    public double[] RowValues => Array.ConvertAll(compiled.Rows, row => At.Values[row.Node]);

    /// <summary>The centre's outputs, with the modelled ones as the models have them.</summary>
    public double[] Outputs()
    {
        double[] all = [.. Region.Centre.Outputs];
        for (int j = 0; j < changes.Length; j++) all[compiled.Modelled[j]] = At.Values[Input(j)];
        return all;
    }

    public void Evaluate(double[] u)
    {
        var (centre, region) = (Region.Centre, Region.Variables.Region);
        double[] displacement = Region.Frame.Displacement(u);
        for (int i = 0; i < variables; i++)
        {
            double moved =
                Math.Clamp(centre.Point[i] + (Region.Radius * displacement[i]), region.Lower[i], region.Upper[i]);
            At.Values[i] = IsLogarithmic(i) ? centre.UserPoint[i] * Math.Exp(moved - centre.Point[i]) : moved;
        }

        outputs.Changes(u, changes);
        for (int j = 0; j < changes.Length; j++)
            At.Values[Input(j)] = centre.Outputs[compiled.Modelled[j]] + changes[j];
        compiled.Tape.Evaluate(At.Values);
    }

    /// <summary>Adds the gradients to the values of the last <see cref="Evaluate"/>.</summary>
    public void Linearize()
    {
        for (int i = 0; i < variables; i++)
        {
            if (!compiled.IsUsed[i]) continue;
            double rate = Region.Radius * (IsLogarithmic(i) ? At.Values[i] : 1);
            for (int k = 0; k < Region.Size; k++) At.Gradient(i)[k] = rate * Region.Frame.Axes[k][i];
        }

        for (int j = 0; j < changes.Length; j++) outputs.Slope(j, At.Gradient(Input(j)));
        At.Forward();
    }

    /// <summary>Writes the Hessian of a weighted sum of nodes, at the step that was last linearized.</summary>
    public void Curvature(
        IEnumerable<(int Node, double Weight)> weighted,
        IReadOnlyDictionary<int, (int Piece, double Share)[]> shares, double[][] hessian)
    {
        Array.Clear(At.Adjoints);
        foreach (var (node, weight) in weighted) At.Adjoints[node] += weight;
        At.Backward(shares);
        outputs.Curvature([.. changes.Select((_, j) => At.Adjoints[Input(j)])], hessian);
        At.AddCurvature(hessian);
        for (int i = 0; i < variables; i++)
        {
            if (!IsLogarithmic(i) || At.Adjoints[i] == 0) continue;
            for (int k = 0; k < Region.Size; k++)
                Rows.AddTo(hessian[k], At.Adjoints[i] * At.Gradient(i)[k] / At.Values[i], At.Gradient(i));
        }
    }

    private bool IsLogarithmic(int variable) => Region.Variables.Logarithmic[variable];

    private int Input(int modelled) => variables + compiled.Modelled[modelled];
}
