using Dfo.Goals;
using Dfo.Goals.Formulas;

namespace Dfo.Tests.Goals.Formulas;

/// <summary>Makes formulas of x, y and z, and evaluates them without the product's help.</summary>
internal static class RandomFormula
{
    public static string[] Variables { get; } = ["x", "y", "z"];

    public static Expression Next(Random random, int depth)
    {
        Expression Below() => Next(random, depth - 1);
        T OneOf<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
        return (depth == 0 ? random.Next(3) : random.Next(12)) switch
        {
            0 => new Expression.Number(random.Next(2) == 0 ? random.Next(5) : 3 * random.NextDouble(), 0),
            1 or 2 => new Expression.Name(OneOf(Variables), null, 0),
            3 => new Expression.Negation(Below(), 0),
            4 or 5 => new Expression.Call(OneOf(Functions.OfOneNumber), [Below()], 0),
            6 => new Expression.Call(OneOf(Functions.Reductions), [Below(), Below(), Below()], 0),
            _ => new Expression.Binary("+-*/^"[random.Next(5)], Below(), Below(), 0),
        };
    }

    public static double Value(Expression node, double[] point)
    {
        double[] a = [.. node.Operands().Select(operand => Value(operand, point))];
        return node switch
        {
            Expression.Number number => number.Value,
            Expression.Name name => point[Array.IndexOf(Variables, name.Text)],
            Expression.Negation => -a[0],
            Expression.Binary { Operator: '+' } => a[0] + a[1],
            Expression.Binary { Operator: '-' } => a[0] - a[1],
            Expression.Binary { Operator: '*' } => a[0] * a[1],
            Expression.Binary { Operator: '/' } => a[0] / a[1],
            Expression.Binary => Math.Pow(a[0], a[1]),
            Expression.Call { Function: "min" } => a.Aggregate(Math.Min),
            Expression.Call { Function: "max" } => a.Aggregate(Math.Max),
            Expression.Call { Function: "sum" } => a.Sum(),
            Expression.Call { Function: "mean" } => a.Average(),
            Expression.Call { Function: "ceil" } => Math.Ceiling(a[0]),
            Expression.Call { Function: "round" } => Math.CopySign(Math.Floor(Math.Abs(a[0]) + 0.5), a[0]),
            Expression.Call { Function: var name } => (double)typeof(Math)
                .GetMethod(char.ToUpperInvariant(name[0]) + name[1..], [typeof(double)])!.Invoke(null, [a[0]])!,
            _ => throw new ArgumentOutOfRangeException(nameof(node)),
        };
    }
}
