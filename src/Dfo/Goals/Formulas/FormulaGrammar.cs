using System.Globalization;
using Pidgin;
using static Pidgin.Parser;
using Chars = Pidgin.Parser<char>;

namespace Dfo.Goals.Formulas;

/// <summary>The grammar of formulas. Only brackets recurse, so limiting their depth protects the stack.</summary>
internal static class FormulaGrammar
{
    /// <summary>A sum of more terms is added in pairs, so that its tree stays shallow.</summary>
    public const int LongestChain = 64;

    private static readonly Parser<char, string> Digits = Chars.Token(char.IsAsciiDigit).AtLeastOnceString();

    private static readonly Parser<char, char> Sign = Char('+').Or(OneOf('-', '\u2212', '\u2013').ThenReturn('-'));

    private static readonly Parser<char, Expression> Number = Spaced(Map(
        (at, value) => (Expression)new Expression.Number(value, at),
        Chars.CurrentOffset,
        Digits.Then(Char('.').Then(Digits.Optional()).Optional()).IgnoreResult()
            .Or(Char('.').Then(Digits).IgnoreResult())
            .Then(Try(OneOf('e', 'E').Then(OneOf('+', '-').Optional()).Then(Digits)).Optional())
            .Slice((text, _) => double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture))));

    private static readonly Parser<char, string> Word =
        Spaced(Chars.Token(StartsName).Then(Chars.Token(ContinuesName).SkipMany()).Slice((text, _) => text.ToString()));

    private static readonly Parser<char, Expression> Column = Spaced(Map(
        (at, name) => (Expression)new Expression.Name(name, null, at),
        Chars.CurrentOffset,
        Char('$').Then(Digits).IgnoreResult().Or(AnyCharExcept('"').SkipMany().Between(Char('"')).SkipAtLeastOnce())
            .Slice((text, _) => text.ToString())));

    private static readonly Parser<char, Relation> Relates = Spaced(OneOf(
        Try(String("<=")).Or(String("≤")).ThenReturn(Relation.AtMost),
        Try(String(">=")).Or(String("≥")).ThenReturn(Relation.AtLeast),
        Char('=').Then(Char('=').Optional()).ThenReturn(Relation.Equal)));

    private static readonly Parser<char, string> Tests = Spaced(OneOf(
        Try(String("<=")), Try(String(">=")), String("<"), String(">"), String("!="),
        Char('≤').ThenReturn("<="), Char('≥').ThenReturn(">="), Char('=').Then(Char('=').Optional()).ThenReturn("==")));

    private static readonly Parser<char, int> Member = Spaced(Digits).Between(Symbol('['), Symbol(']'))
        .Select(digits => int.TryParse(digits, CultureInfo.InvariantCulture, out int member) ? member : int.MaxValue);

    private static readonly Parser<char, string> Case = Try(
        Word.Or(Spaced(AnyCharExcept('"').AtLeastOnceString().Between(Char('"')))).Between(Symbol('['), Symbol(']')));

    private static readonly Parser<char, Expression> Nested = Rec(() => Sum!);

    private static readonly Parser<char, Expression> Argument = Nested.Bind(left => Map(
        (at, test, right) => (Expression)new Expression.Condition(test, left, right, at),
        Chars.CurrentOffset, Tests, Nested).Or(Chars.Return(left)));

    private static readonly Parser<char, Expression> NameOrCall = Map<char, int, string, Maybe<IEnumerable<Expression>>,
        Expression>(
        (at, word, arguments) => arguments.HasValue
            ? new Expression.Call(word, [.. arguments.Value], at)
            : new Expression.Name(word, null, at),
        Chars.CurrentOffset, Word, Argument.Separated(Symbol(',')).Between(Symbol('('), Symbol(')')).Optional())
        .Or(Column)
        .Bind(node => node is Expression.Name name
            ? Case.Optional().Select(label => name with { Case = label.GetValueOrDefault() }).Bind(named =>
                Member.Select(member => (Expression)(named with { Member = member }))
                    .Or(Chars.Return<Expression>(named)))
            : Chars.Return(node));

    private static readonly Parser<char, Expression> Atom =
        OneOf(Number, NameOrCall, Nested.Between(Symbol('('), Symbol(')')));

    private static readonly Parser<char, Signed> SignedAtom = Map(
        (at, signs, atom) => new Signed(at, signs.Count(sign => sign == '-'), atom),
        Chars.CurrentOffset, Spaced(Sign).Many(), Atom);

    private static readonly Parser<char, Expression> Power = Map(
        Tower,
        SignedAtom,
        Map((at, _, exponent) => (at, exponent), Chars.CurrentOffset,
            Spaced(Try(String("**")).Or(String("^"))), SignedAtom).Many());

    private static readonly Parser<char, Expression> Product =
        Map((first, rest) => rest.Aggregate(first, Append), Power, Links(OneOf('*', '/'), Power));

    private static readonly Parser<char, Expression> Sum = Map(Add, Product, Links(Sign, Product));

    /// <summary>A formula, and those that it is compared with.</summary>
    public static Parser<char, (Expression First, Side[] Others)> Whole { get; } = SkipWhitespaces.Then(Map(
        (first, others) => (first, others.ToArray()),
        Sum,
        Map((at, relation, side) => new Side(at, relation, side), Chars.CurrentOffset, Relates, Sum).Many()))
        .Before(Chars.End);

    public static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    public static bool ContinuesName(char c) => char.IsLetterOrDigit(c) || c is '_' or '.';

    private static Parser<char, T> Spaced<T>(Parser<char, T> token) => token.Before(SkipWhitespaces);

    private static Parser<char, char> Symbol(char c) => Spaced(Char(c));

    private static Parser<char, Link[]> Links(Parser<char, char> sign, Parser<char, Expression> operand) =>
        Map((at, symbol, right) => new Link(symbol, right, at), Chars.CurrentOffset, Spaced(sign), operand).Many()
            .Select(links => links.ToArray());

    private static Expression Append(Expression left, Link link) =>
        new Expression.Binary(link.Operator, left, link.Right, link.At);

    /// <summary>Powers group from the right, and a sign covers the whole power after it.</summary>
    private static Expression Tower(Signed first, IEnumerable<(int At, Signed Exponent)> rest)
    {
        (int At, Signed Term)[] levels = [(0, first), .. rest];
        var tower = levels[^1].Term.Apply(levels[^1].Term.Atom);
        for (int i = levels.Length - 2; i >= 0; i--)
            tower = levels[i].Term.Apply(new Expression.Binary('^', levels[i].Term.Atom, tower, levels[i + 1].At));
        return tower;
    }

    private static Expression Add(Expression first, Link[] rest) =>
        rest.Length < LongestChain ? rest.Aggregate(first, Append) : Paired([new('+', first, 0), .. rest]).Right;

    /// <summary>The terms as one, which has the first one's sign.</summary>
    private static Link Paired(ReadOnlySpan<Link> terms)
    {
        if (terms.Length == 1) return terms[0];
        Link left = Paired(terms[..(terms.Length / 2)]), right = Paired(terms[(terms.Length / 2)..]);
        char sign = left.Operator == right.Operator ? '+' : '-';
        return left with { Right = Append(left.Right, right with { Operator = sign }) };
    }

    internal readonly record struct Side(int At, Relation Relation, Expression Formula);

    private readonly record struct Link(char Operator, Expression Right, int At);

    private readonly record struct Signed(int At, int Minuses, Expression Atom)
    {
        public Expression Apply(Expression operand)
        {
            for (int i = 0; i < Minuses; i++) operand = new Expression.Negation(operand, At);
            return operand;
        }
    }
}
