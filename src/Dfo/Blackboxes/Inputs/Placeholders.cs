using System.Globalization;
using Dfo.Goals;
using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Blackboxes.Inputs;

/// <summary>Gives what stands between {{ and }} its meaning, and notes which names the templates use.</summary>
internal sealed class Placeholders(string[]? names, KeyValuePair<string, string>[] definitions, PointLabels labels)
{
    private readonly Dictionary<string, Placeholder> known = [];
    private readonly SortedSet<int> variablesUsed = [], definitionsUsed = [];
    private readonly SortedDictionary<int, string> rounded = [];
    private readonly SortedSet<string> propertiesUsed = new(StringComparer.Ordinal);

    public PointLabels Labels => labels;

    /// <summary>How many variables a point needs; 0 if no placeholder names one.</summary>
    public int Size => variablesUsed.Count > 0 ? variablesUsed.Max + 1 : 0;

    public string FirstName => names?.FirstOrDefault() ?? "x1";

    public IEnumerable<string> Unused => (names ?? []).Where((_, i) => !variablesUsed.Contains(i));

    /// <summary>The variables, by their place, that a placeholder rounds to whole numbers, each with it.</summary>
    public IReadOnlyDictionary<int, string> Rounded => rounded;

    /// <summary>
    /// The definitions and properties that change the input. Any other may change between runs of one history.
    /// </summary>
    public IEnumerable<string> Definitions => definitionsUsed.Select(
        i => $"{definitions[i].Key} = {FormulaPrinter.Print(FormulaParser.Parse(definitions[i].Value))}")
        .Concat(propertiesUsed.Select(name => $"{name} = {NumberText.Join(",", Property(name)!.Value.Values)}"));

    /// <summary>The variable's place, or -1.</summary>
    public int IndexOf(string name) =>
        names is not null ? Array.IndexOf(names, name)
        : name is ['x', .. var digits]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int n)
            ? n - 1
            : -1;

    /// <exception cref="ArgumentException">It cannot be filled.</exception>
    public Placeholder Bind(string text)
    {
        if (known.TryGetValue(text, out var placeholder)) return placeholder;

        // A variable's name need not be fit for a formula, and may hold a colon.
        int colon = IndexOf(text) >= 0 ? -1 : text.LastIndexOf(':');
        string formula = colon < 0 ? text : text[..colon].Trim();
        var format = colon < 0 ? null : FormatAfter(text, colon);
        if (IndexOf(formula) is var place && labels[place] is not null)
        {
            if (format is not null) throw new ArgumentException($"{formula} is a choice, whose labels take no format.");
            variablesUsed.Add(place);
            return known[text] = new Placeholder(x => x[place], null) { Label = value => labels.Show(place, value) };
        }

        if (format is { IsWhole: true } && IndexOf(formula) is >= 0 and int variable) rounded.TryAdd(variable, text);
        return known[text] = new Placeholder(BindFormula(formula), format);
    }

    /// <summary>A blank after the colon is printf's flag, unless one stands before it too.</summary>
    private static NumberFormat FormatAfter(string text, int colon)
    {
        string format = text[(colon + 1)..];
        bool isPadding = text[..colon].EndsWith(' ') || format.TrimStart().StartsWith('w');
        return NumberFormat.Parse(isPadding ? format.TrimStart() : format.TrimStart('\t'));
    }

    private Func<double[], double> BindFormula(string formula)
    {
        if (IndexOf(formula) is >= 0 and int only)
        {
            variablesUsed.Add(only);
            return x => x[only];
        }

        var (variables, needed) = NamesIn(formula);
        var bound = new BoundFormula(formula, variables, needed.Select(i => definitions[i]));
        var sources = Array.ConvertAll(variables, name => Property(name) ?? (IndexOf(name), []));
        variablesUsed.UnionWith(sources.Select(source => source.Place));
        propertiesUsed.UnionWith(variables.Where(name => Property(name) is not null));
        definitionsUsed.UnionWith(needed);
        return x => bound.Evaluate([.. sources.Select(source =>
            source.Values is [] ? x[source.Place] : source.Values[(int)x[source.Place]])]);
    }

    /// <summary>For a name such as material.density, the choice's place and a number for each label.</summary>
    private (int Place, double[] Values)? Property(string name)
    {
        for (int dot = name.IndexOf('.'); dot >= 0; dot = name.IndexOf('.', dot + 1))
        {
            if (labels[IndexOf(name[..dot])]?.Properties.GetValueOrDefault(name[(dot + 1)..]) is { } values)
                return (IndexOf(name[..dot]), values);
        }

        return null;
    }

    /// <summary>The variables and definitions that a formula needs, also through other definitions.</summary>
    private (string[] Variables, SortedSet<int> Definitions) NamesIn(string formula)
    {
        var (variables, needed) = (new HashSet<string>(), new SortedSet<int>());
        var open = new Stack<(string Formula, string? Owner)>([(formula, null)]);
        while (open.TryPop(out var next))
        {
            foreach (string name in FormulaParser.Parse(next.Formula).Names().Select(name => name.Text))
            {
                int definition = Array.FindIndex(definitions, pair => pair.Key == name);
                if (labels[IndexOf(name)] is not null) throw new ArgumentException(Binder.NotANumber(name));
                if (IndexOf(name) >= 0 || Property(name) is not null) variables.Add(name);
                else if (definition < 0 && name != "pi") throw Unknown(name, next.Owner);
                else if (definition >= 0 && needed.Add(definition)) open.Push((definitions[definition].Value, name));
            }
        }

        return ([.. variables], needed);
    }

    private ArgumentException Unknown(string name, string? owner)
    {
        string list = Excerpt.Quote(string.Join(", ", names ?? ["x1", "x2", "…"]), 200);
        var properties = labels.Places.SelectMany(
            i => labels[i]!.Properties.Keys.Select(key => $"{names?.ElementAtOrDefault(i)}.{key}"));
        return new($"{Excerpt.Quote(name)}{(owner is null ? "" : $", which {owner} needs,")} is not a variable; "
            + $"they are {list}."
            + Suggestion.For(name, [.. names ?? [], .. definitions.Select(pair => pair.Key), .. properties]));
    }
}

/// <summary>A formula of the point, and how to write it; with no format, so that it reads back bit for bit.</summary>
internal sealed record Placeholder(Func<double[], double> Evaluate, NumberFormat? Format)
{
    /// <summary>For a choice, the text of the label that a value stands for.</summary>
    public Func<double, string>? Label { get; init; }
}
