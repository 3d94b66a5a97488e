using System.Text.Json.Nodes;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Goals;
using Dfo.Goals.Formulas;
using Dfo.Running;
using Dfo.Trials.History;

namespace Dfo.Cli.Pipe;

/// <summary>Finds a client's outputs where the problem declares none: in a history, or from its first answer.</summary>
internal sealed class OutputDiscovery(Invocation invocation, double[] start, MinimizeOptions options)
{
    private readonly KeyValuePair<string, string>[] definitions = [.. options.Definitions ?? []];
    private readonly string[] given =
    [
        .. new ProblemDescription { Names = [.. options.Names!], Allowed = options.Allowed?.ToArray() }.Quantities(),
        .. (options.Cases ?? []).SelectMany(one => one.Conditions.Keys),
    ];

    /// <summary>The outputs as <see cref="MinimizeOptions.Outputs"/> takes them; null for one unnamed number.</summary>
    /// <param name="evaluate">Pays for a point, and gives the client's outputs or null.</param>
    public string[]? Find(Func<Trial, CancellationToken, Task<JsonNode?>> evaluate)
    {
        var formulas = definitions.Select(pair => pair.Value)
            .Concat((options.Objectives ?? []).Append(options.Objective).Select(one => one?.Text)).OfType<string>()
            .Select(FormulaParser.Parse).Concat((options.Constraints ?? []).SelectMany(Sides));
        string[] needed =
            [.. Names(formulas).Except([.. given, .. definitions.Select(pair => pair.Key), "pi"])];
        string[] histories =
            [.. Setting<string>("--history") is { } own ? [own] : Setting<string[]>("--warm-start") ?? []];
        var stored = histories.Where(File.Exists).Select(path => HistoryNotes.Read(path)?.Goal);
        foreach (var goal in stored.OfType<StoredGoal>())
        {
            if (!needed.Except(new OutputLayout(goal.Outputs ?? ["y1"]).Names).Any()) return goal.Outputs;
        }

        return FirstAnswer(evaluate) switch
        {
            JsonObject named => [.. named.Select(pair => pair.Value is JsonArray ? $"{pair.Key}[]" : pair.Key)],
            JsonArray or null when options.Fit is not null => [$"{GoalStatement.Prediction}[]"],
            JsonArray when needed.Contains("y") => ["y[]"],
            JsonArray list => [.. list.Select((_, k) => $"y{k + 1}")],
            null when needed.Length > 0 => needed,
            _ => null,
        };
    }

    private static IEnumerable<Expression> Sides(Constraint constraint) =>
        FormulaParser.ParseConstraint(constraint.Text).Sides;

    private static IEnumerable<string> Names(IEnumerable<Expression> formulas) =>
        formulas.SelectMany(formula => formula.Names()).Select(name => name.Text);

    private T? Setting<T>(string flag) => invocation.Defaults.GetValueOrDefault(flag) is T value ? value : default;

    /// <summary>
    /// Begins the run without the formulas that need outputs. It so asks for the same first point, or if that fails
    /// the same next ones, and keeps to the linear constraints. The first answer ends it.
    /// </summary>
    private JsonNode? FirstAnswer(Func<Trial, CancellationToken, Task<JsonNode?>> evaluate)
    {
        HashSet<string> known = [.. given, "pi"];
        KeyValuePair<string, string>[] closed = [.. definitions.Where(pair =>
            Names([FormulaParser.Parse(pair.Value)]).All(known.Contains) && known.Add(pair.Key))];
        var probe = options with
        {
            Objective = options.Cases is null ? null : "max(y1)",
            Cases = options.Cases?.Select(one => new Case(one.Label, one.Conditions)),
            Objectives = null,
            Fit = null,
            Maximize = false,
            Definitions = closed,
            Constraints = [.. (options.Constraints ?? []).Where(limit => Names(Sides(limit)).All(known.Contains))],
            Budget = Setting<int?>("--budget"),
            Seed = Setting<int>("--seed"),
        };
        JsonNode? first = null;
        using var answered = CancellationTokenSource.CreateLinkedTokenSource(invocation.CatchInterrupts());
        new Study(start, probe, Drivers.Awaiting(TryAsync), answered.Token).InBackground().GetAwaiter().GetResult();
        return first;

        async Task<Outcome> TryAsync(Trial trial)
        {
            if ((first = await evaluate(trial, answered.Token)) is not null) await answered.CancelAsync();
            return Outcome.Of(double.NaN);
        }
    }
}
