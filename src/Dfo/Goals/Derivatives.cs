using Dfo.Curvature.Factorizations;

namespace Dfo.Goals;

/// <summary>
/// Exact derivatives of a tape at one point, by coordinates of the caller's choice: the caller writes each input's
/// value and gradient. A Max follows its greatest piece.
/// </summary>
internal sealed class Derivatives(Tape tape, bool[] isUsed, int size)
{
    private readonly double[] gradients = new double[(long)tape.Count * size];
    private readonly Partials[] partials = new Partials[tape.Count];

    public double[] Values { get; } = new double[tape.Count];

    /// <summary>The derivative of a weighted sum of nodes by each node, after <see cref="Backward"/>.</summary>
    public double[] Adjoints { get; } = new double[tape.Count];

    public Span<double> Gradient(int node) => gradients.AsSpan(node * size, size);

    public Partials PartialsOf(int node) => partials[node];

    /// <summary>
    /// The size of the numbers whose rounding a node's value has: a difference has that of its sides.
    /// </summary>
    public double Size(int node) =>
        Math.Abs(Values[tape[node].Operation == Operation.Subtract ? tape[node].Left : node]);

    /// <summary>The greatest piece of a Max.</summary>
    public int Leading(int node)
    {
        int[] pieces = tape[node].Terms!;
        int leading = pieces[0];
        foreach (int piece in pieces) leading = Values[piece] > Values[leading] ? piece : leading;
        return leading;
    }

    /// <summary>Computes every gradient from the inputs'. The values must have been evaluated.</summary>
    public void Forward()
    {
        for (int i = tape.Inputs; i < tape.Count; i++)
        {
            var node = tape[i];
            if (!isUsed[i] || node.Operation == Operation.Constant) continue;
            var gradient = Gradient(i);
            gradient.Clear();
            if (node.Operation == Operation.Max)
            {
                Gradient(Leading(i)).CopyTo(gradient);
            }
            else if (node.Terms is { } terms)
            {
                foreach (int term in terms) Vectors.AddScaled(gradient, 1, Gradient(term));
            }
            else
            {
                double right = node.Right < 0 ? 0 : Values[node.Right];
                partials[i] = Calculus.Derivatives(node.Operation, Values[node.Left], right, Values[i]);
                Vectors.AddScaled(gradient, partials[i].A, Gradient(node.Left));
                if (Varies(node.Right)) Vectors.AddScaled(gradient, partials[i].B, Gradient(node.Right));
            }
        }
    }

    /// <summary>
    /// Spreads the weights that the caller has put in <see cref="Adjoints"/> down to the inputs.
    /// </summary>
    /// <param name="shares">For a Max that lies on its kink, the share of each piece.</param>
    public void Backward(IReadOnlyDictionary<int, (int Piece, double Share)[]>? shares = null)
    {
        for (int i = tape.Count - 1; i >= tape.Inputs; i--)
        {
            var (node, weight) = (tape[i], Adjoints[i]);
            if (weight == 0 || node.Operation == Operation.Constant) continue;
            if (node.Operation == Operation.Max)
            {
                if (shares?.GetValueOrDefault(i) is not { } pieces) Adjoints[Leading(i)] += weight;
                else foreach (var (piece, share) in pieces) Adjoints[piece] += share * weight;
            }
            else if (node.Terms is { } terms)
            {
                foreach (int term in terms) Adjoints[term] += weight;
            }
            else
            {
                Adjoints[node.Left] += weight * partials[i].A;
                if (Varies(node.Right)) Adjoints[node.Right] += weight * partials[i].B;
            }
        }
    }

    /// <summary>
    /// Adds the formulas' own part of that sum's Hessian. The rest is each input's Hessian times its adjoint.
    /// </summary>
    public void AddCurvature(double[][] hessian)
    {
        for (int i = tape.Inputs; i < tape.Count; i++)
        {
            var (node, weight) = (tape[i], Adjoints[i]);
            if (weight == 0 || node.Left < 0) continue;
            Add(weight * partials[i].AA, node.Left, node.Left);
            Add(weight * partials[i].AB, node.Left, node.Right);
            Add(weight * partials[i].AB, node.Right, node.Left);
            Add(weight * partials[i].BB, node.Right, node.Right);
        }

        void Add(double factor, int first, int second)
        {
            if (factor == 0 || !Varies(first) || !Varies(second)) return;
            Span<double> a = Gradient(first), b = Gradient(second);
            for (int k = 0; k < size; k++) Vectors.AddScaled(hessian[k].AsSpan(0, size), factor * a[k], b);
        }
    }

    private bool Varies(int node) => node >= 0 && !tape.IsConstant(node);
}
