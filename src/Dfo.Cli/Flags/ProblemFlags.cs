using System.CommandLine;
using Dfo.Blackboxes;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Input.Nomad;
using Dfo.Problems;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Flags;

/// <summary>What a command can do with a problem.</summary>
internal enum ProblemKind
{
    /// <summary>An objective under constraints, or the fit that a problem file describes.</summary>
    Any,

    /// <summary>An objective under constraints.</summary>
    Design,

    Fit,

    /// <summary>One number of continuous variables.</summary>
    Plain,
}

/// <summary>Everything that states a problem: what is run, the variables, and what is wanted.</summary>
/// <param name="point">The flag for the start or the point to check, such as --x0.</param>
/// <param name="kind">Decides which flags there are.</param>
internal sealed class ProblemFlags(Option<string> point, ProblemKind kind = ProblemKind.Any)
{
    private const string ProgramTitle = "Running the program and reading its output";

    private readonly VariableFlags variables = new(point);
    private readonly GoalFlags goal = new();
    private readonly FitFlags fit = new();
    private readonly CaseFlags cases = new();
    private readonly ProgramFlags program = new();
    private readonly Option<string> nomad =
        Flag.Text("--nomad", "FILE", "Take the problem from a NOMAD parameter file.");
    private readonly Option<string[]> unit = Flag.Texts(
        "--unit", "NAME=UNIT", "Show this unit beside a variable, an output or a definition. May be repeated.");

    /// <summary>The optional problem file. A command that does not add it to its arguments goes without.</summary>
    public Argument<string?> File { get; } =
        new("PROBLEM.toml") { Description = "A problem file. Flags override it.", Arity = ArgumentArity.ZeroOrOne };

    public Option<string> BuiltIn { get; } =
        Flag.Text("--problem", "NAME", "A built-in problem in place of a program; 'dfo problems' lists them.");

    public IEnumerable<FlagGroup> Groups =>
    [
        kind switch
        {
            ProblemKind.Fit => new("What to match", [.. fit.All, .. goal.Limits, cases.Table]),
            ProblemKind.Plain => new("What is wanted", goal.Sense),
            _ => new("What is wanted", [goal.Objective, .. goal.Sense, .. goal.Limits, cases.Table]),
        },
        new("The variables",
            [.. variables.Continuous, .. kind == ProblemKind.Plain ? [] : variables.Discrete.Append(unit)]),
        new(ProgramTitle, program.All),
        new("Other sources of a problem", kind is ProblemKind.Fit or ProblemKind.Plain ? [BuiltIn] : [BuiltIn, nomad]),
    ];

    /// <summary>For a command whose evaluations a person makes.</summary>
    public IEnumerable<FlagGroup> GroupsWithoutProgram =>
        Groups.Select(group => group.Title == ProgramTitle ? new("What is measured", [program.Outputs]) : group);

    public IEnumerable<Option> All => Groups.SelectMany(group => group.Flags);

    /// <summary>Whether the user named an objective in any way.</summary>
    public bool IsGiven(Invocation invocation) => invocation.Program.Count > 0 || invocation.Get(File) is not null
        || invocation.Problem is not null || ((Option[])[BuiltIn, nomad, goal.Objective]).Any(invocation.Has);

    /// <summary>
    /// Call this before reading other flags: from here on, a problem file's settings stand in for absent ones.
    /// </summary>
    public UserProblem Read(Invocation invocation, ILogger? logger = null)
    {
        var parameters = ReadNomad(invocation);
        var file = parameters?.Stated ?? invocation.Problem ?? ReadFile(invocation);
        if (file is not null) invocation.Defaults = file.Settings;
        var builtIn = FindBuiltIn(invocation, file);
        var description = variables.Read(invocation, Basis(file, builtIn));
        var wanted = goal.Read(invocation);
        var stated = cases.Read(invocation);
        string[] known = [.. description.Quantities(), .. (stated?.Conditions.Properties ?? []).Keys];
        var data = IsFit(file, wanted) ? fit.Read(invocation, wanted, known, stated) : null;
        wanted = wanted with { Cases = stated?.With(data?.Experiments?.Values.ToArray()) };
        var problem = new UserProblem(description, wanted with { Fit = data?.Options })
        {
            Fit = data,
            Nomad = parameters,
            Source = invocation.Get(File) ?? invocation.Get(nomad),
        };

        bool hasProgram = invocation.Program.Count > 0 || file?.Steps.Length > 0;
        if (data?.Options.Model is not null && (hasProgram || builtIn is not null || invocation.Caller is not null))
            throw new ArgumentException("--model takes the place of a program or a built-in problem; give only one.");
        if (builtIn is not null && stated is not null) throw new ArgumentException("A built-in problem has no cases.");
        problem = builtIn is not null ? BuiltInBlackbox.Solving(builtIn, problem)
            : invocation.Caller is { } caller ? WithCaller(invocation, problem, caller)
            : hasProgram ? WithProgram(invocation, problem, file, logger)
            : WithFormulasAlone(invocation, problem);
        goal.RefuseWithoutConstraints(invocation, problem.Goal);
        problem = problem with { Goal = problem.Goal with { Units = ReadUnits(invocation, problem) } };
        return kind == ProblemKind.Plain && !problem.IsOneNumber
            ? throw new ArgumentException("This command takes one number of continuous variables, without formulas.")
            : problem;
    }

    private static ProblemDescription? Basis(StatedProblem? file, TestProblem? builtIn)
    {
        if (builtIn is null) return file?.Description;
        var basis = (file?.Description ?? new()).Over(ProblemDescription.Of(builtIn));
        return basis.Start?.Length == builtIn.Size ? basis : throw new ArgumentException(
            $"The problem {builtIn.Name} has {builtIn.Size} variables, not {basis.Start?.Length}.");
    }

    private Dictionary<string, string> ReadUnits(Invocation invocation, UserProblem problem)
    {
        Dictionary<string, string> units = new(problem.Description.Units?.ToArray() ?? []);
        string[] known =
        [
            .. problem.Names, .. (problem.Goal.Outputs ?? []).Select(output => output.Split('[')[0]),
            .. (problem.Goal.Definitions ?? []).Select(pair => pair.Key), problem.Label,
            .. (problem.Goal.Objectives ?? []).Select(objective => objective.Text.Trim()),
        ];
        var given = Flag.Pairs(unit, invocation.Stated(unit)).Concat(Flag.Pairs(unit, invocation.Typed(unit)));
        foreach (var (name, text) in given)
        {
            units[name] = known.Contains(name) ? text : throw new ArgumentException(
                $"--unit: {Excerpt.Quote(name)} is no variable, output or definition.{Suggestion.For(name, known)}");
        }

        // The report has only the numbers, so its axis must say what they are.
        foreach (string column in problem.Goal.Fit?.Columns?.Keys ?? [])
        {
            if (problem.Fit?.OriginOf(column) is { } origin) units[column] = $"seconds since {origin}";
        }

        return units;
    }

    private NomadFile? ReadNomad(Invocation invocation)
    {
        if (invocation.Get(nomad) is not { } path) return null;
        if (invocation.Get(File) is not null)
            invocation.Refuse([nomad], "and a problem file are two problems; give one");
        invocation.Refuse([BuiltIn], "and --nomad are two problems; give one");
        return NomadFile.Read(path, invocation.Warn, goal.HasTypedFormulas(invocation));
    }

    private StatedProblem? ReadFile(Invocation invocation)
    {
        if (invocation.Get(File) is not { } path) return null;
        return Path.Exists(path) || path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
            ? ProblemFile.Read(path)
            : throw new ArgumentException($"There is no problem file {Excerpt.Quote(path, 200)}. "
                + "A built-in problem follows --problem, and a program follows --.");
    }

    private bool IsFit(StatedProblem? file, MinimizeOptions wanted)
    {
        if (file?.IsFit == true && kind is ProblemKind.Design or ProblemKind.Plain)
            throw new ArgumentException("The problem file has a [fit] table. Run it with 'dfo fit'.");
        if (kind != ProblemKind.Fit && file?.IsFit != true) return false;
        return wanted is { Objective: null, Maximize: false } ? true : throw new ArgumentException(
            "A fit minimizes its loss, so it takes no objective and cannot be maximized.");
    }

    /// <summary>The built-in problem, or null if there is none.</summary>
    private TestProblem? FindBuiltIn(Invocation invocation, StatedProblem? file)
    {
        if (invocation.Program.Count > 0)
        {
            invocation.Refuse([BuiltIn], "and a program after -- are two objectives; give one");
            return null;
        }

        if (invocation.Get(BuiltIn) is not { } name)
        {
            return file?.Steps.Length > 0 || invocation.Caller is not null
                || invocation.Get(goal.Objective) is [_, ..] || invocation.Get(fit.Model) is not null
                ? null
                : throw new ArgumentException(kind == ProblemKind.Fit
                    ? "There is nothing to fit. Give --model FORMULA, a problem file with a command, "
                        + "or -- COMMAND ARGS..."
                    : "There is no objective. Give a problem file with a command, -- COMMAND ARGS..., "
                        + "--objective FORMULA or --problem NAME.");
        }

        if (!invocation.Has(BuiltIn) && file?.Steps.Length > 0)
            throw new ArgumentException("The problem file has both a command and a problem; keep one.");
        program.RefuseForBuiltIn(invocation);
        return ProblemCatalog.Find(name) ?? throw new ArgumentException(
            $"There is no problem {Excerpt.Quote(name)}; 'dfo problems' lists them."
            + Suggestion.For(name, ProblemCatalog.All.Select(problem => problem.Name)));
    }

    private UserProblem WithFormulasAlone(Invocation invocation, UserProblem problem)
    {
        if (program.DeclaresOutputs(invocation))
        {
            throw new ArgumentException(
                "Outputs need a program. Give a command in the problem file, or -- COMMAND ARGS...");
        }

        invocation.Refuse(program.All, "applies to an external program, and there is none");
        return problem with { Goal = problem.Goal with { Outputs = [] } };
    }

    private UserProblem WithCaller(Invocation invocation, UserProblem problem, ICaller caller)
    {
        var reading = program.Read(invocation);
        reading = problem.Fit?.AskOf(reading) ?? reading;
        string[] declared = [.. (reading.Outputs ?? []).Select(output => OutputRules.Of(
            reading.OutputsByCase is not null && output.Take == Take.All ? output with { Count = null } : output)
            .Declaration)];
        var options = problem.MinimizeOptions with { Outputs = declared is [] ? null : declared };
        return problem with
        {
            Blackbox = caller,
            Goal = problem.Goal with { Outputs = caller.Outputs(invocation, problem.Start, options) },
        };
    }

    private UserProblem WithProgram(Invocation invocation, UserProblem problem, StatedProblem? file, ILogger? logger)
    {
        bool typed = invocation.Program.Count > 0;
        var options = program.Read(invocation) with
        {
            Names = problem.Names,
            Cases = problem.Goal.Cases,
            Allowed = problem.Description.Allowed,
            Definitions = problem.Goal.Definitions,
            BaseDirectory = typed ? null : file!.Folder,
            Logger = logger,
            ReadsAllNumbers = problem.Nomad is not null,
            Unused = problem.Nomad?.Unused ?? [],
        };
        if (problem.Fit is { Data: null, Experiments: null } && !program.DeclaresOutputs(invocation))
        {
            throw new ArgumentException(
                "A fit needs --data and --measured, or --outputs N if the program prints residuals.");
        }

        options = problem.Fit?.AskOf(options) ?? options;
        var external = typed ? new ExternalProgram(invocation.Program, options)
            : file!.HasSteps ? ExternalProgram.OfSteps(file.Steps, options)
            : new ExternalProgram(file.Steps[0], options);
        return problem with
        {
            Blackbox = external,
            Goal = problem.Goal with { ObjectiveName = external.Name, Outputs = external.Outputs },
        };
    }
}
