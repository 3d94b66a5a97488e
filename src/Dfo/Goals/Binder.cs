using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Goals;

/// <summary>Writes formulas on a tape, with their names looked up and their lists taken member by member.</summary>
internal sealed class Binder(Tape tape, CaseTable? cases = null)
{
    private readonly Dictionary<string, Quantity> known = [];

    /// <summary>The fault of a formula that computes with a label.</summary>
    public static string NotANumber(string choice) => $"{choice} is a choice, whose labels are text. "
        + $"A table of choices gives them numbers, as in {choice}.density.";

    /// <summary>False if the name is taken.</summary>
    public bool TryName(string name, Quantity quantity) => known.TryAdd(name, quantity);

    /// <exception cref="ArgumentException">The formula cannot be parsed, or names something unknown.</exception>
    public Quantity Bind(string text) => Bind(FormulaParser.Parse(text), text);

    public Quantity Bind(Expression expression, string text) => expression switch
    {
        Expression.Number number => new([tape.Constant(number.Value)]),
        Expression.Name name => LookUp(name, text),
        Expression.Negation negation => Map(Bind(negation.Operand, text), tape.Negate),
        Expression.Binary binary => Combine(
            Bind(binary.Left, text), Bind(binary.Right, text), (a, b) =>
                Apply(binary.Operator, a, b), text, binary.Position),
        Expression.Condition condition => Combine(
            Bind(condition.Left, text), Bind(condition.Right, text), (a, b) => Test(condition.Test, a, b), text,
            condition.Position),
        Expression.Call call =>
            Call(call.Function, [.. call.Arguments.Select(argument => Bind(argument, text))], text, call.Position),
        _ => throw new ArgumentOutOfRangeException(nameof(expression)),
    };

    /// <summary>Pairs the members of two lists. A single number pairs with each.</summary>
    public static Quantity Combine(Quantity left, Quantity right, Func<int, int, int> pair, string text, int position)
    {
        if ((left.ByCase ?? right.ByCase) is { } each)
            return Quantity.OfCases(each.Select((_, c) => Combine(left.In(c), right.In(c), pair, text, position)));
        int count = Math.Max(left.Nodes.Length, right.Nodes.Length);
        if (left is { IsList: true, IsOpen: false } && right is { IsList: true, IsOpen: false }
            && left.Nodes.Length != right.Nodes.Length)
        {
            throw FormulaError.At(
                text, position, $"one list has {left.Nodes.Length} members and the other {right.Nodes.Length}");
        }

        return new(
            [.. Enumerable.Range(0, count).Select(
                k => pair(left.Nodes[k % left.Nodes.Length], right.Nodes[k % right.Nodes.Length]))],
            left.IsList || right.IsList,
            count == 1 && (left.IsOpen || right.IsOpen));
    }

    public int Abs(int node) => tape.Max([node, tape.Negate(node)]);

    private static Quantity Map(Quantity quantity, Converter<int, int> map) => quantity.ByCase is { } each
        ? Quantity.OfCases(each.Select(one => Map(one, map)))
        : quantity with { Nodes = Array.ConvertAll(quantity.Nodes, map) };

    private Quantity LookUp(Expression.Name name, string text)
    {
        if (!known.TryGetValue(name.Text, out var quantity))
        {
            quantity = name.Text == "pi"
                ? new([tape.Constant(Math.PI)])
                : throw FormulaError.At(
                    text, name.Position,
                    $"{Excerpt.Quote(name.Text)} is not known." + (ColumnName.IsOne(name.Text)
                        ? " Quotes and $ name a column of a fit's data."
                        : Suggestion.For(name.Text, known.Keys.Where(key => !ColumnName.IsOne(key)))));
        }

        if (quantity.Nodes is []) throw FormulaError.At(text, name.Position, NotANumber(name.Text));
        if (name.Case is { } label) return Member(InCase(quantity, label, name, text), name, text);
        if (quantity.ByCase is not { } each || name.Member is not { } number) return Member(quantity, name, text);
        if (each[0].IsList) return Quantity.OfCases(each.Select(one => Member(one, name, text)));

        // A label is text, even if it looks like a number. Otherwise the number counts the cases.
        return cases!.IsOneRun || cases.Labels.Contains($"{number}")
            ? InCase(quantity, $"{number}", name, text)
            : Member(quantity, name, text);
    }

    /// <summary>One run knows nothing of the other cases.</summary>
    private Quantity InCase(Quantity quantity, string label, Expression.Name name, string text) =>
        cases is null ? throw FormulaError.At(
            text, name.Position, "there are no cases. A member of a list is chosen by a whole number, as in stress[3]")
        : Array.IndexOf(cases.Labels, label) is >= 0 and int index ? quantity.In(index)
        : cases.IsOneRun ? Map(quantity.In(0), _ => tape.Constant(double.NaN))
        : throw FormulaError.At(text, name.Position, cases.Conditions.Unknown(label, "the cases"));

    private static Quantity Member(Quantity quantity, Expression.Name name, string text)
    {
        if (name.Member is not { } member) return quantity;
        if (!quantity.IsList) throw FormulaError.At(text, name.Position, $"{name.Text} is not a list");
        return quantity.IsOpen ? new(quantity.Nodes)
            : member >= 1 && member <= quantity.Nodes.Length ? new([quantity.Nodes[member - 1]])
            : throw FormulaError.At(
                text, name.Position, $"the members of {name.Text} are 1 to {quantity.Nodes.Length}");
    }

    private int Apply(char symbol, int left, int right) => symbol switch
    {
        '+' => tape.Sum([left, right]),
        '-' => tape.Apply(Operation.Subtract, left, right),
        '*' => tape.Apply(Operation.Multiply, left, right),
        '/' => tape.Apply(Operation.Divide, left, right),
        _ => tape.Apply(Operation.Power, left, right),
    };

    private int Test(string test, int left, int right) => test switch
    {
        "<=" => tape.Apply(Operation.AtMost, left, right),
        ">=" => tape.Apply(Operation.AtMost, right, left),
        "==" => tape.Apply(Operation.Equal, left, right),
        "<" => Not(Test(">=", left, right)),
        ">" => Not(Test("<=", left, right)),
        _ => Not(Test("==", left, right)),
    };

    private int Not(int test) => tape.Apply(Operation.Subtract, tape.Constant(1), test);

    // Of one list, max and min take its extreme. Of several arguments they go member by member, as in max(0, excess).
    private Quantity Call(string function, Quantity[] arguments, string text, int position)
    {
        int[] all = [.. arguments.SelectMany(argument => argument.Nodes)];
        return function switch
        {
            "sum" => new([tape.Sum(all)]),
            "mean" => new([tape.Apply(Operation.Divide, tape.Sum(all), tape.Constant(all.Length))]),
            "max" or "min" when arguments.Length == 1 || !arguments.Any(argument => argument.IsList) =>
                new([Extreme(all)]),
            "max" or "min" => arguments.Aggregate((a, b) => Combine(a, b, (p, q) => Extreme([p, q]), text, position)),
            "if" => Combine(
                When(arguments[0], arguments[1]), When(Map(arguments[0], Not), arguments[2]), Either, text, position),
            "abs" => Map(arguments[0], Abs),
            _ => Map(arguments[0], node => tape.Apply(Enum.Parse<Operation>(function, ignoreCase: true), node)),
        };

        Quantity When(Quantity test, Quantity value) =>
            Combine(test, value, (a, b) => tape.Apply(Operation.When, a, b), text, position);

        // A test on the data alone leaves just its branch, whose kinks and linearity then show.
        int Either(int a, int b) => IsZero(a) ? b : IsZero(b) ? a : tape.Sum([a, b]);

        bool IsZero(int node) => tape.IsConstant(node) && tape[node].Constant == 0;

        int Extreme(int[] nodes) =>
            function == "max" ? tape.Max(nodes) : tape.Negate(tape.Max(nodes.Select(tape.Negate)));
    }
}
