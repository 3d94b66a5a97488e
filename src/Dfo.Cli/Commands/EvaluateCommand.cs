using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo evaluate</c>: runs given points, or a sample, and tabulates the outputs.</summary>
internal sealed class EvaluateCommand : ISubcommand
{
    private const int MostShown = 20;

    private readonly ProblemFlags problemFlags =
        new(Flag.Text("--x0", "VECTOR", "The problem's start, which is not evaluated."));
    private readonly SearchFlags search = new();
    private readonly PointFlags points = new();
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Usage =>
        ["dfo evaluate PROBLEM.toml --points FILE.csv [options]", "dfo evaluate PROBLEM.toml --sample N [options]"];

    public IReadOnlyList<string> Examples => ["dfo evaluate antenna.toml --sample 40 --workers 4 --history sweep.csv"];

    public IEnumerable<FlagGroup> Groups =>
    [
        new("The points", [points.Points, points.Sample, search.Run.Seed]),
        new("Long runs",
            [search.History, search.Resume, search.AcceptChanges, search.Run.Workers, search.Asynchronous]),
        .. problemFlags.Groups, new("What is shown", [points.Csv, json, .. search.Run.Verbosity]),
    ];

    public Command Define() =>
        new Command("evaluate", "Run a table of points, or a sample within the bounds, and print the outputs.")
        {
            problemFlags.File,
        }.With(Groups.SelectMany(group => group.Flags));

    public async Task<int> RunAsync(Invocation invocation)
    {
        using var display = search.Run.Display(invocation);
        await using var problem = problemFlags.Read(invocation, display);
        var options = problem.MinimizeOptions with
        {
            Workers = invocation.Get(search.Run.Workers) ?? 1,
            Seed = invocation.Get(search.Run.Seed) ?? 0,
            History = invocation.Get(search.History),
            Resume = invocation.Get(search.Resume),
            AcceptChanges = invocation.Get(search.AcceptChanges),
            Logger = display,
        };
        var chosen = Choose(invocation, problem, options);
        string? csv = invocation.Get(points.Csv);
        OutputFile.Check(csv, "--csv", options.History, problem.Source, invocation.Get(points.Points));
        var interrupt = invocation.CatchInterrupts();
        var rows = await Sweep.EvaluateAsync(
            problem.Blackbox ?? new Formulas(), chosen, problem.Start,
            new RunStatus(options, problem.Label).ShownOn(display), interrupt);
        display.Dispose();

        string[] outputs = [.. rows.Select(RowJson.NamedOutputs).FirstOrDefault(named => named.Count > 0, []).Keys];
        if (invocation.Get(json)) Json.Print(invocation.Out, ToJson(rows, problem));
        else Print(invocation.Out, rows, problem, outputs);
        if (csv is not null)
        {
            CsvFile.Write(csv, Header(problem, outputs), rows.Select(row =>
                (Numbers(row, problem, outputs), Excerpt.OneLine(row.Outcome.Failure ?? ""))), problem.Choices);
        }

        if (interrupt.IsCancellationRequested) return ExitCode.Interrupted;
        if (rows.Any(row => row.Outcome.Failure is null)) return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain($"No evaluation succeeded: {rows[0].Outcome.Failure}")}");
        return ExitCode.Failed;
    }

    private static JsonObject ToJson(IReadOnlyList<EvaluatedPoint> rows, UserProblem problem) => new()
    {
        ["names"] = Json.Strings(problem.Names),
        ["points"] =
            new JsonArray([.. rows.Select(row => RowJson.Of(row).WithChoices(problem.Choices, problem.Names, row.X))]),
        ["evaluations"] = rows.Count,
        ["failures"] = rows.Count(row => row.Outcome.Failure is not null),
        ["keptFiles"] = problem.KeptDirectory,
    };

    private static void Print(
        TextWriter output, IReadOnlyList<EvaluatedPoint> rows, UserProblem problem, string[] outputs)
    {
        string[] shown = [.. outputs.Take(MostShown)];
        ResultText.Print(output, new Table("points", Header(problem, shown), [.. rows.Select(row => (string[])
        [
            .. Numbers(row, problem, shown).Select((value, column) =>
                problem.Choices.Label(column - 1, value) ?? (double.IsNaN(value) ? "" : Words.Rounded(value, 7))),
            row.Outcome.Failure ?? "",
        ])]));
        if (shown.Length < outputs.Length)
            output.WriteLine($"{outputs.Length - shown.Length} more outputs are left out; --csv and --json give all.");
        if (problem.KeptDirectory is { } kept) output.WriteLine($"Kept files: {kept}");
    }

    private static string[] Header(UserProblem problem, string[] outputs) =>
    [
        HistoryFormat.Evaluation, .. problem.Names.Select(HistoryColumns.Title), HistoryFormat.Value,
        .. outputs.Select(HistoryColumns.OutputTitle),
        .. problem.Goal.Constraints is null ? [] : (string[])[HistoryFormat.Violation],
        HistoryFormat.Failure,
    ];

    private static double[] Numbers(EvaluatedPoint row, UserProblem problem, string[] outputs)
    {
        var named = RowJson.NamedOutputs(row);
        return
        [
            row.Number, .. row.X, row.Outcome.Value,
            .. outputs.Select(name => named.GetValueOrDefault(name, double.NaN)),
            .. problem.Goal.Constraints is null ? [] : (double[])[row.Violation],
        ];
    }

    /// <summary>A typed flag wins over the other one in the problem file.</summary>
    private IReadOnlyList<IReadOnlyList<double>> Choose(
        Invocation invocation, UserProblem problem, MinimizeOptions options)
    {
        bool isTyped = invocation.Has(points.Points) || invocation.Has(points.Sample);
        string? path = isTyped ? invocation.Typed(points.Points) : invocation.Get(points.Points);
        int? count = isTyped ? invocation.Typed(points.Sample) : invocation.Get(points.Sample);
        if (path is null == count is null) throw new ArgumentException("Give either --points FILE.csv or --sample N.");
        if (path is not null) return PointTable.Read(path, problem.Names, invocation.Warn, problem.Choices);
        var sample = Sweep.Sample(count!.Value, problem.Start, options);
        if (sample.Count < count) invocation.Warn($"the allowed values gave only {sample.Count} distinct points.");
        return sample;
    }

    /// <summary>Formulas alone have no outputs.</summary>
    private sealed class Formulas : IBlackbox
    {
        public Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken) =>
            Task.FromResult(Outcome.OfOutputs([]));
    }
}
