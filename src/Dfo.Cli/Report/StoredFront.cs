using Dfo.Goals;
using Dfo.Running;
using Dfo.Strategies.Fronts;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Cli.Report;

/// <summary>The front of a history's rows, by the objectives in its notes.</summary>
internal sealed class StoredFront
{
    private readonly Goal goal;
    private readonly List<Sample> members = [];
    private readonly Sample? ended;

    private StoredFront(Goal goal, StoredHistory history, Predicate<EvaluatedPoint> isFeasible)
    {
        this.goal = goal;
        var result = history.Notes!.Result;
        foreach (var row in history.Points)
        {
            if (goal.Judge(row.Point, row.Outcome).Reading is not { } reading) continue;
            Trials.Add((FrontPoint.Of(goal, row.Point, reading), isFeasible(row)));
            var sample = new Sample(row.Point, row.Outcome.Value, row.Point, reading);
            if (isFeasible(row)) Front.Enter(members, sample);
            if (result is { Feasible: true } && row.Point.SequenceEqual(result.X)) (ended, KneeRow) = (sample, row);
        }

        if (ended is not null)
        {
            members = result!.FrontSize == 1 ? [ended] : Front.With(members, ended);
        }
        else
        {
            // The run goes on, or its knee is a point of a warm start, which has no row.
            var knee = members.Count > 0 ? Knee.Of(members) : null;
            KneeRow = history.Points.FirstOrDefault(row => row.Point == knee?.UserPoint);
        }
    }

    /// <summary>Every row with a value.</summary>
    public List<(FrontPoint Design, bool IsFeasible)> Trials { get; } = [];

    private EvaluatedPoint? KneeRow { get; }

    /// <summary>Null unless the notes state several objectives as formulas.</summary>
    public static StoredFront? Of(StoredHistory history, Predicate<EvaluatedPoint> isFeasible) =>
        history.Notes?.Goal?.Objectives is not null
            && StoredAnswer.GoalOf(history) is { HasSeveralObjectives: true } goal
            ? new(goal, history, isFeasible)
            : null;

    /// <summary>The result at the knee, with the front; null if no row is feasible.</summary>
    public MinimizeResult? Result(StoredHistory history)
    {
        if (KneeRow is null) return null;
        var stored = ended is null ? null : history.Notes!.Result;
        var result = stored is null
            ? StoredAnswer.SoFar(history, KneeRow, feasible: true)
            : StoredAnswer.Ended(stored, history);
        var knee = members.Find(member => member.UserPoint == KneeRow.Point)!;
        return result.WithFront(goal, members, knee, stored?.Exchange);
    }
}
