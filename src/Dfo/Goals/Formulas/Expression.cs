namespace Dfo.Goals.Formulas;

/// <summary>A formula as it was written, before its names are given a meaning.</summary>
/// <param name="Position">Where in the text the node stands, from 0.</param>
internal abstract record Expression(int Position)
{
    public sealed record Number(double Value, int Position) : Expression(Position);

    /// <summary>
    /// A name, or with <c>Member</c> one member of a list, from 1. <c>pi</c> is a name, so a variable may shadow it.
    /// That of a column keeps its quotes or its $.
    /// </summary>
    public sealed record Name(string Text, int? Member, int Position) : Expression(Position)
    {
        /// <summary>The label of one case, as in gain[hot].</summary>
        public string? Case { get; init; }
    }

    public sealed record Negation(Expression Operand, int Position) : Expression(Position);

    /// <summary>One of <c>+ - * / ^</c>.</summary>
    public sealed record Binary(char Operator, Expression Left, Expression Right, int Position) : Expression(Position);

    /// <summary>A comparison, which only the first argument of <c>if</c> may hold.</summary>
    public sealed record Condition(string Test, Expression Left, Expression Right, int Position) : Expression(Position);

    public sealed record Call(string Function, IReadOnlyList<Expression> Arguments, int Position)
        : Expression(Position);

    /// <summary>Every name in the formula, in the order written.</summary>
    public IEnumerable<Name> Names() => this is Name name ? [name] : Operands().SelectMany(node => node.Names());

    /// <summary>The nodes directly below this one.</summary>
    public IReadOnlyList<Expression> Operands() => this switch
    {
        Negation negation => [negation.Operand],
        Binary binary => [binary.Left, binary.Right],
        Condition condition => [condition.Left, condition.Right],
        Call call => call.Arguments,
        _ => [],
    };
}

/// <summary>Two or three formulas, each in the same relation to the next. An equality has two.</summary>
internal sealed record Comparison(IReadOnlyList<Expression> Sides, Relation Relation);

internal enum Relation
{
    AtMost,
    AtLeast,
    Equal,
}
