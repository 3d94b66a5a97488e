using Dfo.Spaces;

namespace Dfo.Trials;

/// <summary>
/// Finds the outputs that answer a constraint with yes or no. They have no slope, so they get edges in place of models.
/// One is declared, or has shown two values at most: 0 and ±1, or any two at many points.
/// </summary>
internal sealed class YesNoOutputs(Problem problem)
{
    private readonly Dictionary<int, HashSet<double>> values = [];
    private int[] outputOfRow = [];
    private HashSet<int> declared = [];
    private int seen;

    /// <summary>The rows that test such an output and nothing else.</summary>
    public int[] Rows { get; private set; } = [];

    public bool Contains(int output) => Rows.Length > 0 && Array.Exists(Rows, row => outputOfRow[row] == output);

    public void Observe(Sample sample)
    {
        if (sample.Failed || !problem.Goal.IsConstrained) return;
        if (seen++ == 0) FindCandidates();
        if (values.Count == 0) return;
        foreach (var (output, own) in values)
        {
            if (!declared.Contains(output) && own.Add(sample.Outputs[output]) && own.Count > 2)
                values.Remove(output);
        }

        // A constraint that has always been broken by the same amount may merely lie on a plateau.
        bool areMany = seen > 2 * (sample.Point.Length + 1);
        Rows = [.. Enumerable.Range(0, outputOfRow.Length)
            .Where(row => values.TryGetValue(outputOfRow[row], out var own)
            && (areMany || own.All(value => value is 0 or 1 or -1))
            && (own.Count != 1 || (seen > sample.Point.Length && problem.Goal.Rows[row].Gap(sample.Rows[row]) == 0)))];
    }

    /// <summary>An output qualifies if neither the objective nor any row mixes it with another quantity.</summary>
    private void FindCandidates()
    {
        const int None = -1, Several = -2;
        var (compiled, n) = (problem.Goal.Compiled, problem.Names.Length);
        declared = [.. problem.Goal.Statement.Layout.Titles().Index()
            .Where(title => problem.YesNo.Contains(title.Item) || problem.YesNo.Contains(title.Item.Split('[')[0]))
            .Select(title => title.Index)];
        int[] sole = new int[compiled.Tape.Count];
        for (int i = 0; i < sole.Length; i++)
        {
            var node = compiled.Tape[i];
            sole[i] = i < n ? Several
                : i < compiled.Tape.Inputs ? i - n
                : (node.Terms ?? [node.Left, node.Right]).Where(operand => operand >= 0)
                .Select(operand => sole[operand])
                    .Aggregate(None, (a, b) => a == None || a == b ? b : b == None ? a : Several);
        }

        outputOfRow = Array.ConvertAll(compiled.Rows, row => sole[row.Node]);
        bool[] isMixed = compiled.Tape.Behind(
            compiled.Rows.Select(row => row.Node).Where(node => sole[node] < 0).Append(compiled.Objective)
                .Concat(compiled.Objectives));
        foreach (int output in outputOfRow.Where(output => output >= 0 && !isMixed[n + output])) values[output] = [];
    }
}
