using System.CommandLine;
using Dfo.Blackboxes;
using Dfo.Cli.Commands;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Problems;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Flags;

/// <summary>Everything that states a problem: the objective, the point, the variables and the constraints.</summary>
/// <param name="point">The flag for the start or the point to check, such as --x0.</param>
internal sealed class ProblemFlags(Option<string> point)
{
    private readonly ConstraintFlags constraints = new();
    private readonly ProgramFlags program = new();
    private readonly Option<string> names =
        Flag.Text("--names", "A,B,...", "The variables' names. Default: x1, x2, and so on.");
    private readonly Option<string> scale =
        Flag.Text("--scale", "VECTOR", "The size of a large change in each variable.");
    private readonly Option<string> log =
        Flag.Text("--log", "A,B,...", "The positive variables that change by ratio, by name; or all, or none.");
    private readonly Option<bool> maximize =
        Flag.Switch("--maximize", "Greater values are better. The verdict is then about -f.");
    private readonly Option<bool> minimize =
        Flag.Switch("--minimize", "Smaller values are better, whatever the problem file says.");

    /// <summary>The optional problem file. A command that does not add it to its arguments goes without.</summary>
    public Argument<string?> File { get; } =
        new("PROBLEM.toml") { Description = "A problem file. Flags override it.", Arity = ArgumentArity.ZeroOrOne };

    public Option<string> BuiltIn { get; } = Flag.Text(
        "--problem", "NAME", "A built-in problem; 'dfo problems' lists them. Or end with: -- COMMAND ARGS...");

    public IEnumerable<Option> All =>
        [BuiltIn, point, .. constraints.All, scale, names, log, maximize, minimize, .. program.All];

    /// <summary>Whether the user named an objective in any way.</summary>
    public bool IsGiven(Invocation invocation) =>
        invocation.Has(BuiltIn) || invocation.Program.Count > 0 || invocation.Get(File) is not null;

    /// <summary>
    /// Call this before reading other flags: from here on, a problem file's settings stand in for absent ones.
    /// </summary>
    public UserProblem Read(Invocation invocation, ILogger? logger = null)
    {
        var file = invocation.Get(File) is { } path ? ReadFile(path) : null;
        if (file is not null) invocation.Defaults = file.Settings;
        var builtIn = FindBuiltIn(invocation, file);
        var basis = builtIn is null
            ? file?.Description
            : (file?.Description ?? new()).Over(ProblemDescription.Of(builtIn));
        if (builtIn is not null && basis?.Start?.Length != builtIn.Size)
        {
            throw new ArgumentException(
                $"The problem {builtIn.Name} has {builtIn.Size} variables, not {basis?.Start?.Length}.");
        }

        var description = Describe(invocation, basis);
        if (invocation.Has(this.maximize)) invocation.Refuse([minimize], "cannot be combined with --maximize");
        bool maximize = invocation.Get(this.maximize) && !invocation.Get(minimize);
        if (builtIn is not null)
            return new UserProblem(new BuiltInBlackbox(builtIn), builtIn.Name, description, maximize);

        bool typed = invocation.Program.Count > 0;
        var options = this.program.Read(invocation) with
        {
            Names = description.Names,
            BaseDirectory = typed ? null : file!.Folder,
            Logger = logger,
        };
        var program = new ExternalProgram(typed ? invocation.Program : file!.Program, options);
        return new UserProblem(program, program.Name, description, maximize);
    }

    private static ProblemFile ReadFile(string path) =>
        Path.Exists(path) || path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
            ? ProblemFile.Read(path, new MinimizeCommand().Define())
            : throw new ArgumentException($"There is no problem file {Excerpt.Quote(path, 200)}. "
                + "A built-in problem follows --problem, and a program follows --.");

    private static string[] SplitNames(string text) => text.Split(',', StringSplitOptions.TrimEntries);

    /// <summary>The built-in problem, or null if the objective is a program.</summary>
    private TestProblem? FindBuiltIn(Invocation invocation, ProblemFile? file)
    {
        if (invocation.Program.Count > 0)
        {
            invocation.Refuse([BuiltIn], "and a program after -- are two objectives; give one");
            return null;
        }

        if (invocation.Get(BuiltIn) is not { } name)
        {
            return file?.Program.Length > 0
                ? null
                : throw new ArgumentException(
                    "There is no objective. Give --problem NAME, a problem file with a command, or -- COMMAND ARGS...");
        }

        if (!invocation.Has(BuiltIn) && file?.Program.Length > 0)
            throw new ArgumentException("The problem file has both a command and a problem; keep one.");
        program.RefuseForBuiltIn(invocation);
        return ProblemCatalog.Find(name) ?? throw new ArgumentException(
            $"There is no problem {Excerpt.Quote(name)}; 'dfo problems' lists them."
            + Suggestion.For(name, ProblemCatalog.All.Select(problem => problem.Name)));
    }

    private ProblemDescription Describe(Invocation invocation, ProblemDescription? basis)
    {
        invocation.Names = invocation.Get(this.names) is { } text ? SplitNames(text) : basis?.Names;
        double[] start = invocation.Vector(point) ?? basis?.Start
            ?? throw new ArgumentException($"{point.Name} is missing. Give the point, as in {point.Name} 1,2.5,-3.");
        int n = basis?.Start?.Length ?? start.Length;
        if (start.Length != n)
            throw new ArgumentException($"{point.Name} has {start.Length} entries for {n} variables.");
        string[] names = [.. invocation.Names ?? Titles.Numbered(n)];
        if (names.Length != n) throw new ArgumentException($"--names has {names.Length} entries for {n} variables.");
        if (Array.FindIndex(start, double.IsNaN) is >= 0 and int open)
        {
            throw new ArgumentException($"The variable {Excerpt.Quote(names[open])} has no start. "
                + $"Give it one in the problem file, or give {point.Name}.");
        }

        return new ProblemDescription
        {
            Names = names,
            Start = start,
            Lower = constraints.ReadLower(invocation, n),
            Upper = constraints.ReadUpper(invocation, n),
            Linear = constraints.ReadLinear(invocation, n),
            Scale = invocation.Vector(scale, n),
            Logarithmic = ReadLogarithmic(invocation, names),
        }.Over(basis);
    }

    private bool[]? ReadLogarithmic(Invocation invocation, string[] names)
    {
        if (invocation.Get(log) is not { } text) return null;
        if (text is "all" or "none" && !names.Contains(text)) return [.. names.Select(_ => text == "all")];
        string[] chosen = SplitNames(text);
        return chosen.Except(names).FirstOrDefault() is { } unknown
            ? throw new ArgumentException(
                $"--log: {Excerpt.Quote(unknown)} is not a variable.{Suggestion.For(unknown, names)}")
            : [.. names.Select(name => chosen.Contains(name))];
    }
}
