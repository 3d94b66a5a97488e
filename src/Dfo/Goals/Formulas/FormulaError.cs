using Dfo.Text;

namespace Dfo.Goals.Formulas;

/// <summary>Says what is wrong with a formula, and where.</summary>
internal static class FormulaError
{
    private const int Shown = 80;

    /// <summary>The error for a <paramref name="position"/> counted from 0, which the message counts from 1.</summary>
    public static ArgumentException At(string text, int position, string problem)
    {
        position = Math.Clamp(position, 0, text.Length);
        int from = text.Length <= Shown ? 0 : Math.Max(0, position - Shown / 2);
        string quoted = Excerpt.Quote((from > 0 ? "…" : "") + text[from..], Shown);
        string stop = problem.EndsWith('.') || problem.EndsWith('?') ? "" : ".";
        return new ArgumentException($"In the formula {quoted}, at position {position + 1}: {problem}{stop}");
    }
}
