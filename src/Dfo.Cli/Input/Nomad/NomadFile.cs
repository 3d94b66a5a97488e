using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Cli.Input.Nomad;

/// <summary>A parameter file of NOMAD 3 or 4, read as a problem. Faults are ArgumentExceptions.</summary>
internal sealed class NomadFile
{
    private const string ObjectiveOutput = "obj";

    private static readonly string[] UsedKeys =
    [
        .. NomadVariables.Keys, "BB_EXE", "BB_OUTPUT_TYPE", "MAX_BB_EVAL", "MAX_EVAL", "MAX_TIME", "F_TARGET", "H_MIN",
        "SOLUTION_FILE", "ADD_SEED_TO_FILE_NAMES", "SEED", "CACHE_FILE", "NB_THREADS_OPENMP",
        "NB_THREADS_PARALLEL_EVAL", "H_NORM", "MAX_BLOCK_EVAL", "BB_MAX_BLOCK_SIZE", "LH_EVAL", "HISTORY_FILE",
        "DMULTIMADS_OPTIMIZATION", "MULTI_OVERALL_BB_EVAL",
    ];

    // Each changes the problem or how the program is called, unless it has this value.
    private static readonly Dictionary<string, bool?> Unsupported = new()
    {
        ["BB_INPUT_INCLUDE_TAG"] = false,
        ["BB_INPUT_INCLUDE_SEED"] = false,
        ["BB_REDIRECTION"] = true,
        ["EVAL_SURROGATE_OPTIMIZATION"] = false,
        ["OPT_ONLY_SGTE"] = false,
        ["DISCO_MADS_OPTIMIZATION"] = false,
        ["STOP_IF_FEASIBLE"] = false,
        ["USE_IBEX"] = false,
        ["PERIODIC_VARIABLE"] = null,
        ["NEIGHBORS_EXE"] = null,
        ["STAT_SUM_TARGET"] = null,
    };

    private readonly string source, folder;
    private readonly ILookup<string, NomadLine> lines;
    private readonly Action<string> warn;
    private readonly NomadVariables variables;
    private readonly string[] outputs, types;
    private readonly List<(double[] X, double[]? Outputs)> known = [];

    private NomadFile(string path, Action<string> warn, bool usesExtras)
    {
        (source, folder) = (path, Path.GetDirectoryName(Path.GetFullPath(path))!);
        this.warn = message => warn($"{path}: {message}");
        lines = NomadLine.Parse(TextFile.Read(path, TextFile.Megabyte), path).ToLookup(line => line.Key);
        foreach (var line in lines.SelectMany(group => group)) RefuseUnsupported(line);
        variables = new NomadVariables(Required("DIMENSION"), lines, PathOf);
        var declared = Single("BB_OUTPUT_TYPE") ?? new NomadLine(path, 0, "BB_OUTPUT_TYPE", ["OBJ"]);
        outputs = NameOutputs(declared);
        types = Array.ConvertAll(declared.Vector ?? declared.Words, type => type.ToUpperInvariant());
        Unused = usesExtras ? [] : [.. outputs.Except(Constrained).Except(Objectives)];
        SolutionFile = Single("SOLUTION_FILE") is { } solution ? WithSeed(PathOf(solution)) : null;
        Stated = State();
    }

    /// <summary>What any problem file could say too.</summary>
    public StatedProblem Stated { get; }

    /// <summary>Where the best feasible point is to be written, if anywhere.</summary>
    public string? SolutionFile { get; }

    /// <summary>The outputs that NOMAD ignores, whatever their values.</summary>
    public string[] Unused { get; }

    /// <summary>What the file's caches hold. The outputs are null where the evaluation failed.</summary>
    public IReadOnlyList<(double[] X, double[]? Outputs)> Known => known;

    private double Slack => Number("H_MIN") ?? 0;

    private string[] Objectives => [.. outputs.Where((_, k) => types[k] == "OBJ")];

    private IEnumerable<string> Constrained => outputs.Where(name => name is ['c', >= '0' and <= '9', ..]);

    /// <summary>Formulas that the user adds may use the extra outputs, whose values then matter.</summary>
    public static NomadFile Read(string path, Action<string> warn, bool usesExtras = false) =>
        new(path, warn, usesExtras);

    /// <summary>The points of a cache or a history. A cache says which outputs it holds.</summary>
    public List<(double[] X, double[]? Outputs)> PointsIn(string text, string path)
    {
        if (NomadPoints.OutputTypes(text) is { } held
            && !NameOutputs(new NomadLine(path, 2, "BB_OUTPUT_TYPE", held)).SequenceEqual(outputs))
            throw new ArgumentException($"{path} holds other outputs than {source}: {string.Join(' ', held)}.");
        return NomadPoints.Parse(text, path, variables.Count, outputs.Length, k => Unused.Contains(outputs[k]));
    }

    private static void RefuseUnsupported(NomadLine line)
    {
        if (Unsupported.TryGetValue(line.Key, out bool? harmless) && (harmless is null || line.IsOn != harmless))
            throw line.Fault($"{line.Key} changes the problem in a way that is not supported");

        // Passing over a mistyped bound would solve another problem. NOMAD has keys that only start like ours.
        var alike = UsedKeys.Where(key => !line.Key.StartsWith(key + "_", StringComparison.Ordinal));
        if (!UsedKeys.Contains(line.Key)
            && Suggestion.For(line.Key, alike, mostEdits: line.Key.Length > 5 ? 2 : 1) is { Length: > 0 } meant)
            throw line.Fault($"unknown key {Excerpt.Quote(line.Key)}.{meant}");
        if (line.Words.Length == 0) throw line.Needs("a value");
    }

    /// <summary>
    /// The objective is obj, or several are obj1, obj2, …; the constraints are c1, c2, …; and the rest extra1, ….
    /// </summary>
    private static string[] NameOutputs(NomadLine line)
    {
        int objectives = 0, constraints = 0, extras = 0;
        string[] names = Array.ConvertAll(line.Vector ?? line.Words, type => type.ToUpperInvariant() switch
        {
            "OBJ" => ObjectiveOutput,
            "PB" or "EB" or "CSTR" or "PEB" or "F" or "EQPB" => $"c{++constraints}",
            "CNT_EVAL" or "NOTHING" or "EXTRA_O" or "BBO_UNDEFINED" or "-" or "STAT_AVG" or "STAT_SUM" =>
                $"extra{++extras}",
            _ => throw line.Fault($"the output type {Excerpt.Quote(type)} in BB_OUTPUT_TYPE is not supported"),
        });
        return names.Count(ObjectiveOutput) switch
        {
            1 => names,
            0 => throw line.Needs("an OBJ"),
            <= Goals.GoalStatement.MostObjectives =>
                Array.ConvertAll(names, name => name == ObjectiveOutput ? $"{name}{++objectives}" : name),
            var count => throw line.Fault($"BB_OUTPUT_TYPE has {count} objectives (OBJ), and the limit is four"),
        };
    }

    private StatedProblem State()
    {
        string[] command = NomadCommand.Read(Required("BB_EXE"), folder, outputs.Length);
        string? cache = Single("CACHE_FILE") is { } line ? PathOf(line) : null;
        if (File.Exists(cache)) ReadCache(cache);
        var description = variables.Describe(BestKnown, warn);
        if (variables.StartCache is { } second && second != cache && known.Count == 0) ReadCache(second);
        var settings = Settings();

        string[] unused = [.. lines.Select(group => group.Key).Except(UsedKeys).Except(Unsupported.Keys)];
        if (unused.Length > 0) warn($"unused, since they only tune NOMAD or its display: {string.Join(", ", unused)}.");
        if (cache is not null) warn("CACHE_FILE is read but never written. To keep this run's values, give --history.");
        if (Objectives.Length > 1 && Single("F_TARGET") is not null) warn("F_TARGET does not apply to a front.");
        if (Single("HISTORY_FILE") is not null)
            warn("HISTORY_FILE is not written. To keep this run's values, give --history.");
        if (Limit("LH_EVAL") is not null)
            warn("LH_EVAL limits the calls, but they are spent on a search and not on a Latin hypercube.");
        if (types.Contains("CNT_EVAL"))
            warn("every call counts toward MAX_BB_EVAL, also one whose CNT_EVAL is 0.");
        return new StatedProblem(folder, [command], settings, description);
    }

    private Dictionary<string, object> Settings()
    {
        var threads = Single("NB_THREADS_PARALLEL_EVAL") ?? Single("NB_THREADS_OPENMP");
        Dictionary<string, object?> settings = new()
        {
            ["--in-place"] = true,
            ["--outputs"] = string.Join(',', outputs),
            ["--objective"] = Objectives,
            ["--constraint"] = Constraints().ToArray(),

            // No point meets an equality exactly, so only that keeps Dfo's own tolerance.
            ["--feasibility"] = Constrained.Any() && (Slack > 0 || !types.Contains("EQPB")) ? 0.0 : null,
            ["--budget"] = Budget(),
            ["--time-limit"] = Single("MAX_TIME")?.Count is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            ["--target"] = Objectives.Length > 1 ? null : Number("F_TARGET"),
            ["--seed"] = Seed(),
            ["--workers"] = threads?.Count is { } count ? Math.Min(count, Problem.MostWorkers) : null,
        };
        return settings.Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => pair.Value!);
    }

    /// <summary>H_MIN limits a norm of the violations, but an extreme barrier is never relaxed.</summary>
    private IEnumerable<string> Constraints()
    {
        var limits = outputs.Zip(types, (name, type) => (Name: name, Type: type)).IntersectBy(Constrained, c => c.Name);
        var isRelaxed = limits.ToLookup(limit => Slack > 0 && limit.Type != "EB");
        foreach (var (name, type) in isRelaxed[false]) yield return type == "EQPB" ? $"{name} == 0" : $"{name} <= 0";
        if (!isRelaxed[true].Any()) yield break;

        string[] violations =
            [.. isRelaxed[true].Select(c => c.Type == "EQPB" ? $"abs({c.Name})" : $"max(0, {c.Name})")];
        string slack = NumberText.Format(Slack), root = NumberText.Format(Math.Sqrt(Slack));
        yield return (Single("H_NORM")?.Word.ToUpperInvariant() ?? "L2") switch
        {
            "L2" when violations is [var only] => $"{only} <= {root}",
            "L2" => $"sqrt({string.Join(" + ", violations.Select(violation => violation + "^2"))}) <= {root}",
            "L1" => $"{string.Join(" + ", violations)} <= {slack}",
            "LINF" => $"max({string.Join(", ", violations)}) <= {slack}",
            _ => throw Single("H_NORM")!.Needs("L1, L2 or Linf"),
        };
    }

    private int? Budget()
    {
        // With several objectives, NOMAD 3's other limits are those of each of its runs.
        if (Objectives.Length > 1 && Limit("MULTI_OVERALL_BB_EVAL") is { } overall) return overall;
        long? inBlocks = (long?)Limit("MAX_BLOCK_EVAL") * (Limit("BB_MAX_BLOCK_SIZE") ?? 1);
        long? least = ((long?[])[Limit("MAX_BB_EVAL"), Limit("MAX_EVAL"), Limit("LH_EVAL"), inBlocks]).Min();
        return least is { } calls ? (int)Math.Min(calls, int.MaxValue) : null;
    }

    /// <summary>An LH_EVAL of 0 is NOMAD's default, and means no sampling.</summary>
    private int? Limit(string key) => key == "LH_EVAL" && Number(key) == 0 ? null : Single(key)?.Count;

    private double? Number(string key) =>
        Single(key) is { } line && line.Value((line.Vector is [var only] ? only : line.Word)) is var value
        && !double.IsNaN(value) ? value : null;

    private int Seed() => int.TryParse(Single("SEED")?.Word, out int seed) && seed > 0 ? seed : 0;

    private string WithSeed(string path) => Single("ADD_SEED_TO_FILE_NAMES")?.IsOn == true
        ? Path.ChangeExtension(path, $"{Seed()}{Path.GetExtension(path)}")
        : path;

    private void ReadCache(string path)
    {
        if (NomadPoints.IsBinary(path))
        {
            warn($"{Path.GetFileName(path)} is not read. {NomadPoints.BinaryAdvice}");
            return;
        }

        string text = TextFile.Read(path);
        if (!string.IsNullOrWhiteSpace(text)) known.AddRange(PointsIn(text, path));
    }

    private double[]? BestKnown()
    {
        if (known.Count == 0 && variables.StartCache is { } cache) ReadCache(cache);
        int objective = Array.IndexOf(outputs, Objectives[0]);
        int[] limited = [.. Constrained.Select(name => Array.IndexOf(outputs, name))];
        return known.Where(point => point.Outputs is not null)
            .OrderBy(point => (limited.Sum(k => Violation(k, point.Outputs![k])), point.Outputs![objective]))
            .Select(point => point.X.ToArray()).FirstOrDefault();

        double Violation(int k, double value) => types[k] == "EQPB" ? Math.Abs(value) : Math.Max(0, value);
    }

    private string PathOf(NomadLine line) => line.Word.TrimStart('$') is { Length: > 0 } name
        ? Path.GetFullPath(name, folder)
        : throw line.Needs("a file's name");

    private NomadLine Required(string key) =>
        Single(key) ?? throw new ArgumentException($"{source} has no {key}, which a NOMAD parameter file needs.");

    private NomadLine? Single(string key) => lines[key].ToArray() switch
    {
        [] => null,
        [var only] => only,
        [var first, var second, ..] => throw second.Fault($"{key} is already given on line {first.Number}"),
    };
}
