using System.Text.Json.Serialization;
using Dfo.Goals;

namespace Dfo.Trials.History;

/// <summary>The goal by which a history's f and violation were computed, as the user wrote it.</summary>
/// <param name="Outputs">The outputs as declared; null for one number without a name.</param>
/// <param name="Objective">Null for the first output, and for a fit.</param>
/// <param name="Constraints">Their texts.</param>
/// <param name="Definitions">Name to formula, in order.</param>
/// <param name="Fit">Null unless the run is a fit.</param>
internal sealed record StoredGoal(
    string[]? Outputs, string? Objective, string[] Constraints, Dictionary<string, string> Definitions, StoredData? Fit)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CaseTable? Cases { get; init; }

    /// <summary>If there are several, each with its sense. <see cref="Objective"/> is then the first.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string[]? Objectives { get; init; }

    public static StoredGoal Of(GoalStatement goal) => new(
        goal.HasUnnamedOutput ? null : goal.Given.Declared, goal.Objective?.Text,
        [.. goal.Constraints.Select(constraint => constraint.Text)], new(goal.Definitions),
        goal.Fit is { } fit
            ? new(fit.Loss, fit.Model, fit.Measured?.ToArray(), fit.Sigma?.ToArray(), fit.Columns?.ToDictionary())
            : null)
    {
        Cases = goal.Cases,
        Objectives = goal.Objectives is [_, _, ..] several ? Array.ConvertAll(several, one => one.ToString()) : null,
    };
}

/// <summary>A fit's <see cref="FitOptions"/>.</summary>
internal sealed record StoredData(
    Loss Loss, string? Model, double[]? Measured, double[]? Sigma, Dictionary<string, double[]>? Columns);
