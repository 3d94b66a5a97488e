using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>The flags that say what is wanted of the variables and the outputs.</summary>
internal sealed class GoalFlags
{
    private readonly Option<string[]> constraint = Flag.Texts(
        "--constraint", "\"A <= B\"", "A limit, of formulas; also >=, == and A <= B <= C. May be repeated.");
    private readonly Option<string[]> define =
        Flag.Texts("--define", "NAME=FORMULA", "Name a formula for later use. May be repeated.");
    private readonly Option<double?> feasibility = Flag.Number(
        "--feasibility", "How far a constraint may be missed, in its own units. Default: by its size.", least: 0);
    private readonly Option<string[]> yesNo = Flag.Texts(
        "--yes-no", "NAME",
            "An output that only says whether its constraint holds, as an error code does. May be repeated.");
    private readonly Option<bool> maximize =
        Flag.Switch("--maximize", "Greater values are better. The verdict is then about -f.");
    private readonly Option<bool> minimize =
        Flag.Switch("--minimize", "Smaller values are better, whatever the problem file says.");

    public Option<string[]> Objective { get; } = Flag.Texts(
        "--objective", "FORMULA", "What to improve, of variables and outputs; the word maximize may lead it. "
            + "Default: the first output. Given two to four times, it finds their trade-off.");

    public IEnumerable<Option> Sense => [maximize, minimize];

    public IEnumerable<Option> Limits => [constraint, define, feasibility, yesNo];

    /// <summary>The options with the objective, its sense, the constraints and the definitions.</summary>
    public MinimizeOptions Read(Invocation invocation)
    {
        if (invocation.Has(maximize)) invocation.Refuse([minimize], "cannot be combined with --maximize");
        string[] constraints = invocation.Get(constraint) ?? [];
        if (invocation.Has(constraint) && invocation.Stated(constraint) is { Length: > 0 } replaced)
        {
            invocation.Warn("--constraint replaces all of the file's constraints: "
                + Excerpt.Quote(string.Join("; ", replaced), 200));
        }

        bool maximizes = invocation.Get(maximize) && !invocation.Get(minimize);
        Objective[] objectives = [.. (invocation.Get(Objective) ?? []).Select(text => ((Objective)text).Or(maximizes))];
        if (objectives is [{ Maximize: var own }] && own != maximizes)
            invocation.Refuse(Sense, "contradicts the word that leads the objective");
        return new MinimizeOptions
        {
            Objective = objectives.FirstOrDefault(),
            Objectives = objectives.Length > 1 ? objectives : null,
            Maximize = objectives.FirstOrDefault()?.Maximize ?? maximizes,
            Constraints = constraints.Length > 0 ? [.. constraints.Select(text => (Constraint)text)] : null,
            Definitions = ReadDefinitions(invocation),
            Feasibility = invocation.Get(feasibility),
            YesNo = invocation.Get(yesNo),
        };
    }

    public bool HasTypedFormulas(Invocation invocation) =>
        ((Option[])[Objective, constraint, define]).Any(invocation.Has);

    public void RefuseWithoutConstraints(Invocation invocation, MinimizeOptions options)
    {
        if (options.Constraints is null) invocation.Refuse([feasibility, yesNo], "has no constraint to apply to");
    }

    /// <summary>A typed definition takes the place of the file's of that name.</summary>
    private OrderedDictionary<string, string>? ReadDefinitions(Invocation invocation)
    {
        OrderedDictionary<string, string> definitions = [];
        foreach (string[]? source in (string[]?[])[invocation.Stated(define), invocation.Typed(define)])
        {
            foreach (var (name, formula) in Flag.Pairs(define, source))
            {
                definitions[name] = FormulaParser.IsName(name) ? formula : throw new ArgumentException(
                    $"--define: {Excerpt.Quote(name)} is not a name, which has letters, digits and _.");
            }
        }

        return definitions.Count > 0 ? definitions : null;
    }
}
