using Dfo.Text;
using Pidgin;

namespace Dfo.Goals.Formulas;

/// <summary>
/// Reads formulas and constraints. Every fault is an <see cref="ArgumentException"/> with a position.
/// </summary>
internal static class FormulaParser
{
    public const int MaxLength = 100_000;

    /// <summary>How many brackets may be open at once.</summary>
    public const int MaxNesting = 50;

    /// <summary>The depth of the tree, which others walk recursively.</summary>
    public const int MaxDepth = 250;

    public static Expression Parse(string text)
    {
        var (formula, others) = Read(text);
        return others.Length == 0 ? formula
            : throw FormulaError.At(text, others[0].At, "only a constraint may compare; a number is wanted here.");
    }

    public static Comparison ParseConstraint(string text)
    {
        var (first, others) = Read(text);
        if (others.Length == 0)
            throw FormulaError.At(text, text.Length, "a constraint needs <=, >= or ==, as in 'stress <= 250'.");
        var relation = others[0].Relation;
        if (others.Length > 2 || (others.Length == 2 && (relation == Relation.Equal || others[1].Relation != relation)))
        {
            throw FormulaError.At(
                text, others[^1].At, "a range is written A <= B <= C or A >= B >= C. Give other limits separately.");
        }

        return new Comparison([first, .. others.Select(side => side.Formula)], relation);
    }

    /// <summary>Whether a formula can refer to something that is called so.</summary>
    public static bool IsName(string text) =>
        text.Length > 0 && FormulaGrammar.StartsName(text[0]) && text.All(FormulaGrammar.ContinuesName);

    private static (Expression First, FormulaGrammar.Side[] Others) Read(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (string.IsNullOrWhiteSpace(text)) throw FormulaError.At(text, 0, "it is empty.");
        if (text.Length > MaxLength)
            throw FormulaError.At(text, MaxLength, $"a formula may have {MaxLength} characters at most.");
        CheckBrackets(text);

        var parsed = FormulaGrammar.Whole.Parse(text);
        if (!parsed.Success)
        {
            int at = (int)parsed.Error!.ErrorOffset;
            throw FormulaError.At(text, at, Unexpected(text, at));
        }

        Check(text, parsed.Value.First, 1);
        foreach (var side in parsed.Value.Others) Check(text, side.Formula, 1);
        return parsed.Value;
    }

    private static void CheckBrackets(string text)
    {
        var open = new Stack<int>();
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '"')
            {
                i = text.IndexOf('"', i + 1) is > 0 and int end
                    ? end
                    : throw FormulaError.At(text, i, "this quote is never closed.");
            }

            if (text[i] == '(') open.Push(i);
            if (text[i] == ')' && !open.TryPop(out _)) throw FormulaError.At(text, i, "this ) closes nothing.");
            if (open.Count > MaxNesting)
                throw FormulaError.At(text, i, $"brackets may be nested {MaxNesting} deep at most.");
        }

        if (open.TryPop(out int at)) throw FormulaError.At(text, at, "this ( is never closed.");
    }

    private static void Check(string text, Expression node, int depth)
    {
        string? fault = node switch
        {
            _ when depth > MaxDepth => $"operations may be nested {MaxDepth} deep at most.",
            Expression.Number { Value: double.PositiveInfinity } => "the number is too large.",
            Expression.Name { Member: 0 } => "the members of a list are counted from 1.",
            Expression.Call call => Functions.Fault(call),
            _ => null,
        };
        if (fault is not null) throw FormulaError.At(text, node.Position, fault);
        foreach (var operand in node.Operands()) Check(text, operand, depth + 1);
    }

    private static string Unexpected(string text, int at)
    {
        if (at >= text.Length) return "it ends too early.";
        char found = text[at], before = text.AsSpan(0, at).TrimEnd() is [.., var last] ? last : ' ';
        bool followsValue = char.IsLetterOrDigit(before) || before is ')' or ']' or '_';
        return $"{Excerpt.Quote(text[at..], 12)} is not expected here." + found switch
        {
            '“' or '”' or '\'' or '`' => " A column's title stands in straight double quotes.",
            _ when before == '$' => " A $ is followed by the number of a column.",
            '<' or '>' when followsValue => $" A limit is written {found}=.",
            '<' or '>' when before == '=' => $" A limit is written {found}=.",
            ',' when char.IsAsciiDigit(before) => " Decimals are written with a point.",
            _ when before == '[' => " A member of a list is chosen by a whole number, as in stress[3].",
            _ when followsValue && (found == '(' || FormulaGrammar.StartsName(found)) =>
                " A product needs its *, and numbers take no units."
                + (char.IsLetter(before) ? " A column's title with spaces stands in double quotes." : ""),
            _ => "",
        };
    }
}
