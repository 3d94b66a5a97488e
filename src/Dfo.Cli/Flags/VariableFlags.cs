using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>The flags that describe the variables.</summary>
/// <param name="point">The flag for the start or the point to check, such as --x0.</param>
internal sealed class VariableFlags(Option<string> point)
{
    private readonly ConstraintFlags constraints = new();
    private readonly Option<string> names =
        Flag.Text("--names", "A,B,...", "The variables' names. Default: x1, x2, and so on.");
    private readonly Option<string> scale =
        Flag.Text("--scale", "VECTOR", "The size of a large change in each variable.");
    private readonly Option<string> log =
        Flag.Text("--log", "A,B,...", "The positive variables that change by ratio, by name; or all, or none.");
    private readonly Option<string[]> integer =
        Flag.Texts("--integer", "A,B,...", "The variables that take only whole numbers; or all.");
    private readonly Option<string[]> step =
        Flag.Texts("--step", "A=0.5", "This variable takes only multiples of the step. May be repeated.");
    private readonly Option<string[]> values = Flag.Texts(
        "--values", "A=1,2.2,4.7", "This variable takes one of these, or with A=E24 of that series. May be repeated.");
    private readonly Option<string[]> varies = Flag.Texts(
        "--varies", "A=5%", "As made, it lies within 5% or 0.1 of its value, or is normal: sigma:2%. May be repeated.");

    private readonly Option<string[]> choices = Flag.Texts(
        "--choices", "A=steel,oak",
        "This variable is one of these labels, or with A=FILE.csv a row of that table. May be repeated.");

    public IEnumerable<Option> Continuous => [point, names, .. constraints.All, scale, log];

    public IEnumerable<Option> Discrete => [integer, step, values, choices, varies];

    /// <summary>What the flags say, and for the rest what the problem file or the built-in problem says.</summary>
    public ProblemDescription Read(Invocation invocation, ProblemDescription? basis)
    {
        invocation.Names = invocation.Get(this.names) is { } text ? Split(text) : basis?.Names;
        var chosenSets = ReadChoices(invocation, basis);
        invocation.Labels = PointLabels.Of(chosenSets);
        double[] start = invocation.Vector(point) ?? Relabelled(basis, invocation)
            ?? throw new ArgumentException($"{point.Name} is missing. Give the point, as in {point.Name} 1,2.5,-3.");
        int n = basis?.Start?.Length ?? start.Length;
        if (start.Length != n)
            throw new ArgumentException($"{point.Name} has {start.Length} entries for {n} variables.");
        string[] names = [.. invocation.Names ?? Titles.Numbered(n)];
        if (names.Length != n) throw new ArgumentException($"--names has {names.Length} entries for {n} variables.");
        if (Array.FindIndex(start, double.IsNaN) is >= 0 and int open)
        {
            throw new ArgumentException($"The variable {Excerpt.Quote(names[open])} has no start. "
                + $"Give it one in the problem file, or give {point.Name}.");
        }

        return new ProblemDescription
        {
            Names = names,
            Start = start,
            Lower = constraints.ReadLower(invocation, n),
            Upper = constraints.ReadUpper(invocation, n),
            Linear = constraints.ReadLinear(invocation, n),
            Scale = invocation.Vector(scale, n),
            Logarithmic = invocation.Get(log) is { } logs && Chosen(log, logs, names) is var chosen
                ? [.. Enumerable.Range(0, n).Select(chosen.Contains)]
                : null,
            Allowed = ReadAllowed(invocation, names, chosenSets),
            Varies = ReadVariations(invocation, names, basis?.Varies),
        }.Over(basis);
    }

    private static string[] Split(string text) => text.Split(',', StringSplitOptions.TrimEntries);

    private static int[] Chosen(Option flag, string text, string[] names) =>
        text is "all" or "none" && !names.Contains(text)
            ? [.. Enumerable.Range(0, text == "all" ? names.Length : 0)]
            : [.. Split(text).Select(name => IndexOf(flag, name, names))];

    private static int IndexOf(Option flag, string name, string[] names) =>
        Array.IndexOf(names, name) is >= 0 and int index ? index : throw new ArgumentException(
            $"{flag.Name}: {Excerpt.Quote(name)} is not a variable.{Suggestion.For(name, names)}");

    /// <summary>
    /// The stated start keeps its labels where a flag lists them anew. Without one, the first serves.
    /// </summary>
    private static double[]? Relabelled(ProblemDescription? basis, Invocation invocation) =>
        basis?.Start?.Select((value, i) => invocation.Labels[i] is { } choice
            ? Math.Max(0, Array.IndexOf(choice.Labels, PointLabels.Of(basis.Allowed).Show(i, value)))
            : value).ToArray();

    /// <summary>The stated sets of values, with the typed choices in their places.</summary>
    private AllowedValues?[]? ReadChoices(Invocation invocation, ProblemDescription? basis)
    {
        if (!invocation.Has(choices)) return basis?.Allowed;
        string[] all =
            [.. invocation.Names ?? Titles.Numbered(basis?.Start?.Length ?? Split(invocation.Get(point) ?? "").Length)];
        AllowedValues?[] allowed = [.. all.Select((_, i) => basis?.Allowed?.ElementAtOrDefault(i))];
        foreach (var (name, text) in Flag.Pairs(choices, invocation.Get(choices)))
        {
            allowed[IndexOf(choices, name, all)] = AllowedValues.Among(
                CatalogueFile.IsOne(text) ? CatalogueFile.Read(text) : Catalogue.Of(Split(text), null));
        }

        return allowed;
    }

    private Dictionary<string, Variation> ReadVariations(
        Invocation invocation, string[] names, IReadOnlyDictionary<string, Variation>? stated)
    {
        Dictionary<string, Variation> all = new(stated?.ToArray() ?? []);
        foreach (var (name, text) in Flag.Pairs(varies, invocation.Get(varies)))
            all[names[IndexOf(varies, name, names)]] = Variation.Parse(text);
        return all;
    }

    /// <summary>A flag changes only the variables that it names.</summary>
    private AllowedValues?[] ReadAllowed(Invocation invocation, string[] names, AllowedValues?[]? stated)
    {
        AllowedValues?[] allowed = [.. stated ?? new AllowedValues?[names.Length]];
        HashSet<int> seen = [];
        foreach (int i in (invocation.Get(integer) ?? []).SelectMany(text => Chosen(integer, text, names)).Distinct())
        {
            if (invocation.Labels[i] is null) Set(i, AllowedValues.Integers);
        }

        foreach (var (name, text) in Flag.Pairs(step, invocation.Get(step)))
        {
            Set(IndexOf(step, name, names), SpiceNumber.TryParse(text, out double size)
                ? AllowedValues.Multiples(size)
                : throw new ArgumentException($"--step needs a number after the =, not {Excerpt.Quote(text)}."));
        }

        foreach (var (name, text) in Flag.Pairs(values, invocation.Get(values)))
        {
            Set(IndexOf(values, name, names), text is ['E' or 'e', >= '0' and <= '9', ..] && !File.Exists(text)
                ? AllowedValues.Series(text)
                : AllowedValues.Of(VectorArgument.Read(text, $"--values {name}")));
        }

        return allowed;

        void Set(int i, AllowedValues set) =>
            allowed[i] = seen.Add(i) && invocation.Labels[i] is null ? set : throw new ArgumentException(
            $"{names[i]} is given more than one of --integer, --step, --values and --choices.");
    }
}
