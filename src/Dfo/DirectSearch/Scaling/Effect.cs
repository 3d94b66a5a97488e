using Dfo.Trials;

namespace Dfo.DirectSearch.Scaling;

/// <summary>The one measure of what a move does, by which scales are judged.</summary>
internal static class Effect
{
    /// <summary>
    /// The rise of the objective, or where that is less, the change of a constraint in the objective's units: a
    /// variable that moves only a constraint matters too. NaN if the move gave no value.
    /// </summary>
    /// <param name="state">The search, whose goal knows each constraint's size.</param>
    /// <param name="from">Where the move began.</param>
    /// <param name="to">Where it ended.</param>
    /// <param name="worth">What a constraint's whole size counts for.</param>
    public static double Of(SearchState state, Sample from, Sample? to, double worth)
    {
        if (to is null or { Failed: true } || from.Failed) return double.NaN;
        double rise = to.Value - from.Value, moved = worth * OnConstraints(state, from, to);
        return moved > Math.Abs(rise) ? moved : rise;
    }

    /// <summary>The largest change of a constraint, as a share of its size.</summary>
    public static double OnConstraints(SearchState state, Sample from, Sample? to)
    {
        double moved = 0;
        for (int row = 0; row < to?.Rows.Length; row++)
            moved = Math.Max(moved, Math.Abs(to.Rows[row] - from.Rows[row]) / state.Evaluator.Tolerances.Size(row));
        return moved;
    }
}
