using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Problems;
using Dfo.Text;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo problems</c>: lists the built-in problems.</summary>
internal sealed class ProblemsCommand : ISubcommand
{
    private readonly Argument<string?> choice = new("NAME")
    {
        Description = $"One problem to show in full, or one suite: {string.Join(", ", ProblemCatalog.SuiteNames)}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Examples => ["dfo problems classics", "dfo problems rosenbrock --json"];

    public Command Define() => new("problems", "List the built-in problems that --problem takes.") { choice, json };

    public Task<int> RunAsync(Invocation invocation)
    {
        string? choice = invocation.Get(this.choice);
        var single = choice is null || ProblemCatalog.SuiteNames.Contains(choice)
            ? null
            : ProblemCatalog.Find(choice) ?? throw Unknown(choice);
        var suites = single is null
            ? ProblemCatalog.SuiteNames.Where(suite => choice is null || suite == choice)
                .ToDictionary(suite => suite, suite => ProblemCatalog.Suite(suite))
            : new() { [""] = [single] };

        if (invocation.Get(json))
        {
            Json.Print(invocation.Out,
                new() { ["problems"] = new JsonArray([.. suites.Values.SelectMany(suite => suite).Select(ToJson)]) });
        }

        else if (single is not null) Show(single).Print(invocation.Out);
        else List(suites, invocation.Out);
        return Task.FromResult(ExitCode.Result);
    }

    private static ArgumentException Unknown(string name) => new($"There is no problem or suite {Excerpt.Quote(name)}."
        + Suggestion.For(name, ProblemCatalog.SuiteNames.Concat(ProblemCatalog.All.Select(problem => problem.Name))));

    private static JsonObject ToJson(TestProblem problem) => new()
    {
        ["name"] = problem.Name,
        ["description"] = problem.Description,
        ["n"] = problem.Size,
        ["x0"] = Json.Vector(problem.Start),
        ["lower"] = Json.Vector(problem.Lower),
        ["upper"] = Json.Vector(problem.Upper),
        ["linearConstraints"] = problem.Linear.Count,
        ["constraints"] = new JsonArray([.. problem.Constraints.Select(text => JsonValue.Create(text))]),
        ["minimum"] = Json.Number(problem.Minimum),
    };

    private static Summary Show(TestProblem problem)
    {
        var summary = new Summary().Add(problem.Name, problem.Description).Add("x0", problem.Start)
            .Add("lower", problem.Lower.Any(double.IsFinite) ? problem.Lower : null)
            .Add("upper", problem.Upper.Any(double.IsFinite) ? problem.Upper : null);
        foreach (var row in problem.Linear) summary.Add("linear", [.. row.Coefficients, row.Lower, row.Upper]);
        if (problem.OutputNames is { } outputs) summary.Add("outputs", string.Join(", ", outputs));
        foreach (string constraint in problem.Constraints) summary.Add("constraint", constraint);
        return summary.Add("minimum", problem.Minimum);
    }

    private static void List(Dictionary<string, IReadOnlyList<TestProblem>> suites, TextWriter output)
    {
        foreach (var (suite, problems) in suites)
        {
            int width = problems.Max(problem => problem.Name.Length);
            if (suite != suites.Keys.First()) output.WriteLine();
            output.WriteLine($"Suite {suite}");
            foreach (var problem in problems)
                output.WriteLine($"  {problem.Name.PadRight(width)}  n = {problem.Size,-3} {problem.Description}");
        }
    }
}
