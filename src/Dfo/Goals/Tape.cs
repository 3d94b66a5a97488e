namespace Dfo.Goals;

internal enum Operation
{
    Input, Constant, Negate, Subtract, Multiply, Divide, Power, Sum, Max,
    Sqrt, Exp, Log, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh,

    // A property of the label that its operand stands for. It has no slope, since a search holds each label.
    Lookup,

    // These jump. AtMost and Equal are 1 or 0. When is its right operand if its left is 1, and 0 if that is 0.
    Floor, Ceil, Round, AtMost, Equal, When,
}

/// <summary>One operation on earlier nodes. Sum and Max have terms; the others have one or two operands.</summary>
internal readonly record struct Node(
    Operation Operation, int Left = -1, int Right = -1, double Constant = 0, int[]? Terms = null,
    double[]? Table = null);

/// <summary>
/// Formulas as one list of operations on single numbers, each after its operands, with the inputs first. Every kink is
/// a Max: abs(a) is max(a, −a), and min(a, b) is −max(−a, −b).
/// </summary>
internal sealed class Tape
{
    /// <summary>About 20 operations for each of the most outputs.</summary>
    public const int MostNodes = 2_000_000;

    private readonly List<Node> nodes;

    public Tape(int inputs)
    {
        Inputs = inputs;
        nodes = [.. Enumerable.Repeat(new Node(Operation.Input), inputs)];
    }

    public int Inputs { get; }

    public int Count => nodes.Count;

    public Node this[int index] => nodes[index];

    public int Constant(double value) => Append(new(Operation.Constant, Constant: value));

    /// <summary>Gives a constant another value. Whatever was folded with the old one stays as it is.</summary>
    public void Set(int constant, double value) => nodes[constant] = new(Operation.Constant, Constant: value);

    public bool IsConstant(int node) => nodes[node].Operation == Operation.Constant;

    public int Negate(int node) =>
        nodes[node].Operation == Operation.Negate ? nodes[node].Left : Apply(Operation.Negate, node);

    public int Apply(Operation operation, int left, int right = -1)
    {
        bool isIdle = right >= 0 && IsConstant(right) && !Calculus.Jumps(operation)
            && nodes[right].Constant == (operation == Operation.Subtract ? 0 : 1);
        if (isIdle) return left;
        if (operation == Operation.When && IsConstant(left) && nodes[left].Constant is 0 or 1)
            return nodes[left].Constant == 1 ? right : left;
        return IsConstant(left) && (right < 0 || IsConstant(right))
            ? Constant(Calculus.Value(operation, nodes[left].Constant, right < 0 ? 0 : nodes[right].Constant))
            : Append(new(operation, left, right));
    }

    public int Lookup(int choice, double[] table) => Append(new(Operation.Lookup, choice, Table: table));

    public int Sum(int[] terms) => terms.Length == 1 ? terms[0]
        : Array.TrueForAll(terms, IsConstant) ? Constant(terms.Sum(term => nodes[term].Constant))
        : Append(new(Operation.Sum, Terms: terms));

    public int Max(IEnumerable<int> terms)
    {
        int[] pieces = [.. terms.SelectMany(Pieces).Distinct()];
        return pieces.Length == 1 ? pieces[0]
            : Array.TrueForAll(pieces, IsConstant) ? Constant(pieces.Select(p => nodes[p].Constant).Aggregate(Math.Max))
            : Append(new(Operation.Max, Terms: pieces));
    }

    /// <summary>The nodes of which this one is the greatest; itself alone unless it is a Max.</summary>
    public int[] Pieces(int node) => nodes[node] is { Operation: Operation.Max, Terms: { } terms } ? terms : [node];

    /// <summary>Fills in every value after the inputs. A held node keeps the value that it is given.</summary>
    public void Evaluate(double[] values, IReadOnlyDictionary<int, double>? held = null)
    {
        for (int i = Inputs; i < nodes.Count; i++)
        {
            var node = nodes[i];
            if (node.Terms is not { } terms)
            {
                values[i] = node.Operation == Operation.Constant ? node.Constant
                    : node.Table is { } table ? table[Math.Clamp((int)(values[node.Left] + 0.5), 0, table.Length - 1)]
                    : Calculus.Value(node.Operation, values[node.Left], node.Right < 0 ? 0 : values[node.Right]);
            }
            else if (held is null || !held.TryGetValue(i, out values[i]))
            {
                double value = values[terms[0]];
                for (int k = 1; k < terms.Length; k++)
                    value = node.Operation == Operation.Sum
                        ? value + values[terms[k]]
                        : Math.Max(value, values[terms[k]]);
                values[i] = value;
            }
        }
    }

    /// <summary>Which nodes the given ones are computed from, themselves included.</summary>
    public bool[] Behind(IEnumerable<int> roots)
    {
        bool[] used = new bool[Count];
        foreach (int root in roots) used[root] = true;
        for (int i = Count - 1; i >= Inputs; i--)
        {
            if (!used[i]) continue;
            foreach (int operand in Operands(i)) used[operand] = true;
        }

        return used;
    }

    /// <summary>Which nodes are, by their form, a constant plus a linear function of the first inputs.</summary>
    public bool[] Affine(int inputs)
    {
        bool[] affine = new bool[Count];
        for (int i = 0; i < Count; i++)
        {
            var node = nodes[i];
            affine[i] = node.Operation switch
            {
                Operation.Input => i < inputs,
                Operation.Constant => true,
                Operation.Negate or Operation.Subtract or Operation.Sum => Operands(i).All(operand => affine[operand]),
                Operation.Multiply when IsConstant(node.Left) => affine[node.Right],
                Operation.Multiply or Operation.Divide => IsConstant(node.Right) && affine[node.Left],
                _ => false,
            };
        }

        return affine;
    }

    /// <summary>Takes these pieces out of a Max, unless that would leave it none.</summary>
    public void Drop(int max, Predicate<int> isDropped)
    {
        if (Array.FindAll(Pieces(max), piece => !isDropped(piece)) is [_, ..] kept)
            nodes[max] = new(kept.Length > 1 ? Operation.Max : Operation.Sum, Terms: kept);
    }

    public int[] Operands(int index) => nodes[index] switch
    {
        { Terms: { } terms } => terms,
        { Left: < 0 } => [],
        { Right: < 0 } node => [node.Left],
        var node => [node.Left, node.Right],
    };

    private int Append(Node node)
    {
        if (nodes.Count >= MostNodes)
            throw new ArgumentException($"The formulas take more operations than the limit, {MostNodes}.");
        nodes.Add(node);
        return nodes.Count - 1;
    }
}
