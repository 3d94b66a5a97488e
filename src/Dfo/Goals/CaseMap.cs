namespace Dfo.Goals;

/// <summary>For each node of a tape, the one case whose outputs it is computed from.</summary>
internal sealed class CaseMap
{
    private const int None = -1, Several = -2;

    private readonly int[] owners;

    public CaseMap(Tape tape, IEnumerable<Quantity> outputs)
    {
        owners = [.. Enumerable.Repeat(None, tape.Count)];
        foreach (var (index, one) in outputs.SelectMany(output => (output.ByCase ?? []).Index()))
        {
            foreach (int node in one.Nodes) owners[node] = index;
        }

        for (int node = tape.Inputs; node < tape.Count; node++)
        {
            foreach (int owner in tape.Operands(node).Select(operand => owners[operand]).Where(one => one != None))
                owners[node] = owners[node] == None || owners[node] == owner ? owner : Several;
        }

        Extremes = [.. Enumerable.Range(0, tape.Count)
            .Where(node => tape[node].Operation == Operation.Max && owners[node] == Several)];
    }

    /// <summary>The nodes that take the greatest of several cases.</summary>
    public int[] Extremes { get; }

    /// <summary>Null if the node depends on no case's outputs, or on those of several.</summary>
    public int? this[int node] => owners[node] >= 0 ? owners[node] : null;
}
