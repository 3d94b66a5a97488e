using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.ByHand;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Running;
using Dfo.Spaces;
using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo ask</c>: the next trials of a run that is evaluated by hand.</summary>
internal sealed class AskCommand : ISubcommand
{
    private readonly ProblemFlags problemFlags =
        new(Flag.Text("--x0", "VECTOR", "The start, such as 1,2.5,-3, or a file that holds it."));
    private readonly SearchFlags search = new();
    private readonly PointFlags points = new();
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Usage => ["dfo ask PROBLEM.toml --history FILE.csv [--count N] [options]"];

    public IReadOnlyList<string> Examples => ["dfo ask bake.toml --history bake.csv --count 4 --csv today.csv"];

    public IEnumerable<FlagGroup> Groups =>
    [
        new("The trials", [points.Count, points.Csv]), .. problemFlags.GroupsWithoutProgram,
        .. search.Groups.Select(group => group with { Flags = group.Flags.Except(search.Pace) }),
        new("What is shown", [json, .. search.Run.Verbosity]),
    ];

    public Command Define() =>
        new Command("ask", "Print the next trials to run by hand. 'dfo tell' records their results.")
        {
            problemFlags.File,
        }.With(Groups.SelectMany(group => group.Flags));

    public async Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Program.Count > 0) throw new ArgumentException("'dfo ask' runs no program; you do.");
        invocation.Caller = new Person();
        using var display = search.Run.Display(invocation, showsProgress: false);
        await using var problem = problemFlags.Read(invocation, display);
        var options = search.Read(invocation, problem, display) with { Logger = display };
        var logbook = new Logbook(problem.Start, options);
        if (new Problem(problem.Start, options with { Logger = null }).Goal.Compiled.Modelled.Length == 0)
            throw new ArgumentException("No formula uses a measured value. Name it in outputs, or run dfo minimize.");
        string? csv = invocation.Get(points.Csv);
        OutputFile.Check(csv, "--csv", options.History, problem.Source);

        using var record = logbook.Open();
        var sheet = new Sheet(record.Problem);
        if (csv is not null) RefuseToLose(csv, sheet, record);
        var open = Asking.Run(record, invocation.Get(points.Count) ?? 1);
        if (csv is not null) sheet.Write(csv, open.Trials);

        if (invocation.Get(json)) Json.Print(invocation.Out, ToJson(open, problem, options));
        else if (open.Result is not null) new ResultText(invocation.Out, open.Result, problem, options).Print();
        else Print(invocation.Out, open, problem, record.Problem, csv);
        search.Front.Write(invocation, open.Result ?? open.SoFar, problem.Names);
        return open.Result is { } result ? SearchCommand.Conclude(invocation, result, problem) : ExitCode.Result;
    }

    /// <summary>A sheet may be the only place where a day's results stand.</summary>
    private static void RefuseToLose(string path, Sheet sheet, HandRecord record)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 }) return;
        try
        {
            if (sheet.Read(path).Find(row => !record.Rows.ContainsKey(row.Evaluation)) is not { } untold) return;
            throw new ArgumentException($"It has a result for evaluation {untold.Evaluation} that has not been told.");
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException(
                $"--csv would overwrite {path}. {error.Message} Use 'dfo tell --from' first, or another name.", error);
        }
    }

    private static JsonObject ToJson(OpenTrials open, UserProblem problem, MinimizeOptions options)
    {
        JsonObject json = new()
        {
            ["names"] = Json.Strings(problem.Names),
            ["trials"] = new JsonArray([.. open.Trials.Select(trial =>
                new JsonObject { ["evaluation"] = trial.Number, ["x"] = Json.Vector(trial.X) }
                    .WithChoices(problem.Choices, problem.Names, trial.X))]),
            ["done"] = open.Result is not null,
        };
        if (open.Result is { } result) json["result"] = ResultJson.Of(result, problem, options);
        return json;
    }

    private static void Print(TextWriter output, OpenTrials open, UserProblem problem, Problem stated, string? csv)
    {
        var (known, history) = (open.SoFar, stated.Options.History);
        output.WriteLine($"{known.Evaluations} of at most {stated.Budget} evaluations have been told"
            + $"{Words.Failures(known.Failures)}.");
        if (known.Front.Count > 0)
        {
            output.WriteLine($"The front so far has {known.Front.Count} design{(known.Front.Count > 1 ? "s" : "")}.");
        }
        else if (!double.IsNaN(known.F))
        {
            string value =
                double.IsNaN(known.FError) ? Words.Rounded(known.F) : Phrases.WithError(known.F, known.FError);
            string settings =
                string.Join(", ", problem.Names.Select(
                    (name, i) => $"{name} = {problem.Choices.Show(i, known.X[i], x => Words.Rounded(x))}"));
            output.WriteLine(Excerpt.OneLine($"The best so far{(known.Feasible ? "" : ", which is not feasible,")} "
                + $"has {problem.Label} = {value} at {settings}."));
        }

        output.WriteLine();
        ResultText.Print(output, new Table("trials", ["evaluation", .. problem.Names], [.. open.Trials
            .Select(trial => (string[])[$"{trial.Number}", .. trial.X.Select((x, i) => problem.Choices.Show(i, x))])]));
        var goal = stated.Goal.Statement;
        string values = goal.HasUnnamedOutput ? "VALUE" : string.Join(
            ' ', goal.Layout.Names.Select((name, k) => goal.Layout.IsList(k) ? $"{name}=V1,V2,…" : $"{name}=VALUE"));
        output.WriteLine(csv is null
            ? $"Record each result with: dfo tell {history} {open.Trials[0].Number} {values}"
            : $"Fill in {csv}, and record it with: dfo tell {history} --from {csv}");
    }

    /// <summary>A person gives the outputs as declared, and is never called.</summary>
    private sealed class Person : ICaller
    {
        public IEnumerable<string>? Outputs(Invocation invocation, double[] start, MinimizeOptions options) =>
            options.Outputs;

        public Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken) =>
            throw new InvalidOperationException("Trials that are run by hand are told, not evaluated.");
    }
}
