using Dfo.Text;

namespace Dfo.Goals.Formulas;

/// <summary>Writes a formula so that it reads back the same, with no more brackets than that takes.</summary>
internal static class FormulaPrinter
{
    private enum Rank { Sum, Product, Sign, Power, Atom }

    public static string Print(Expression formula) => formula switch
    {
        Expression.Number number => NumberText.Format(number.Value),
        Expression.Name name => name.Text + (name.Case is { } label ? $"[\"{label}\"]" : "")
            + (name.Member is { } member ? $"[{member}]" : ""),
        Expression.Negation negation => "-" + Print(negation.Operand, Rank.Sign),
        Expression.Binary { Operator: '^' } power => $"{Print(power.Left, Rank.Atom)}^{Print(power.Right, Rank.Sign)}",
        Expression.Binary binary =>
            $"{Print(binary.Left, RankOf(binary))} {binary.Operator} {Print(binary.Right, RankOf(binary) + 1)}",
        Expression.Condition condition => $"{Print(condition.Left)} {condition.Test} {Print(condition.Right)}",
        Expression.Call call => $"{call.Function}({string.Join(", ", call.Arguments.Select(Print))})",
        _ => throw new ArgumentOutOfRangeException(nameof(formula)),
    };

    private static string Print(Expression formula, Rank least) =>
        RankOf(formula) < least ? $"({Print(formula)})" : Print(formula);

    private static Rank RankOf(Expression formula) => formula switch
    {
        Expression.Binary { Operator: '+' or '-' } => Rank.Sum,
        Expression.Binary { Operator: '*' or '/' } => Rank.Product,
        Expression.Binary => Rank.Power,
        Expression.Negation => Rank.Sign,
        Expression.Number number when double.IsNegative(number.Value) => Rank.Sign,
        _ => Rank.Atom,
    };
}
