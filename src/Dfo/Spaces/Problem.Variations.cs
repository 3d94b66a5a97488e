using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Spaces;

/// <summary>The part of a problem that concerns tolerances.</summary>
internal sealed partial class Problem
{
    /// <summary>The models' time grows as the cube of this.</summary>
    public const int MostVarying = 100;

    /// <summary>Beyond this, too few of the models' parts fail to measure their share.</summary>
    public const double HighestYield = 0.9999;

    /// <summary>How each variable varies as made; null where it does not.</summary>
    public Variation?[] Variations { get; private set; } = [];

    /// <summary>The same problem for parts as they are made, which no bound and no allowed value confines.</summary>
    public Problem AsMade()
    {
        int n = Names.Length;
        var made = (Problem)MemberwiseClone();
        made.Variables =
            new(UserStart, Polyhedron.Create(n, null, null, null), new bool[n], new(new AllowedValues?[n]));
        return made;
    }

    /// <summary>The same problem for an ordinary search under other options.</summary>
    public Problem Nominal(Func<MinimizeOptions, MinimizeOptions> change) =>
        new(givenStart, change(Options with { Yield = null, Logger = null, WarmStart = null }));

    private void ReadVariations()
    {
        Variations = new Variation?[Names.Length];
        foreach (var (name, variation) in Options.Varies?.ToArray() ?? [])
        {
            int i = Array.IndexOf(Names, name);
            if (i < 0) Refuse($"{Excerpt.Quote(name)} varies, but is not a variable.{Suggestion.For(name, Names)}");
            Variations[i] = variation;
            Require(Labels[i] is null, $"{name} is a choice, so it cannot vary.");
        }

        if (Options is { Yield: null, YieldAt: null }) return;
        int count = Variations.Count(variation => variation is not null);
        Require(count > 0, $"A yield needs a variable that varies, as with --varies {Names[0]}=5%.");
        Require(count <= MostVarying, $"{count} variables vary; the limit is {MostVarying}.");
        Require(
            Options.Yield is null or (> 0 and <= HighestYield),
            $"The yield must be a share above 0 and at most {HighestYield}, such as 0.99, not {Options.Yield}.");
        Require(
            Options.Yield is null || Goal.Statement.Constraints.Length > 0,
            $"A yield to design for needs constraints that the parts must meet.");
        string? other = Goal.IsFit ? "a fit"
            : Options.Stochastic ? "stochastic values"
            : Options.Asynchronous ? "an asynchronous run"
            : Options.Target is not null ? "a target"
            : Options.Lipschitz is not null ? "a Lipschitz constant"
            : null;
        Require(other is null, $"A yield cannot be combined with {other}.");
        RefuseVaryingEqualities();
    }

    private void RefuseVaryingEqualities()
    {
        var compiled = Goal.Compiled;
        foreach (var row in compiled.Rows.Concat(compiled.LinearRows).Where(row => row.IsEquality))
        {
            bool[] used = compiled.Tape.Behind([row.Node]);
            Require(
                !Enumerable.Range(0, compiled.Tape.Inputs)
                    .Any(i => used[i] && (i >= Names.Length || Variations[i] is not null)),
                $"No part meets the equality {Goal.Quote(row.Constraint)} exactly. For a yield, give it two limits.");
        }
    }
}
