namespace Dfo.Goals;

/// <summary>A number or a list of numbers, as nodes of a tape.</summary>
/// <param name="Nodes">One for each member.</param>
/// <param name="IsList">Whether it can be indexed.</param>
/// <param name="IsOpen">Whether one node stands in for a list whose length is not known yet.</param>
internal sealed record Quantity(int[] Nodes, bool IsList = false, bool IsOpen = false)
{
    /// <summary>What it is in each case; null if it is the same in all.</summary>
    public Quantity[]? ByCase { get; private init; }

    /// <summary>The list that holds the members of one case after another.</summary>
    public static Quantity OfCases(IEnumerable<Quantity> cases)
    {
        Quantity[] all = [.. cases];
        return new([.. all.SelectMany(one => one.Nodes)], true, all.Any(one => one.IsOpen)) { ByCase = all };
    }

    public Quantity In(int index) => ByCase?[index] ?? this;

    /// <summary>Each node with its title, such as stress[3], gain[hot] or stress[hot][3].</summary>
    public IEnumerable<(string Title, int Node)> Titled(string name, string[] labels) => ByCase is null
        ? Nodes.Select((node, k) => (IsList ? $"{name}[{k + 1}]" : name, node))
        : ByCase.SelectMany((one, c) => one.Titled($"{name}[{labels[c]}]", labels));
}
