using Dfo.Trials;

namespace Dfo.Strategies.Choices;

/// <summary>Finds what became of each label that was not chosen.</summary>
internal static class Alternatives
{
    /// <summary>
    /// Choice by choice: the feasible designs by their values, then the others, then the untried labels.
    /// </summary>
    public static Alternative[] Of(Evaluator evaluator, double[] chosen, Func<double[], Refinement> refined)
    {
        var problem = evaluator.Problem;
        return [.. problem.Labels.Places.SelectMany(place =>
        {
            var samples = evaluator.Samples.ToLookup(sample => (int)sample.UserPoint[place]);
            return problem.Labels[place]!.Labels.Index().Where(label => label.Index != chosen[place])
                .Select(label => Describe(problem.Names[place], label.Item, [.. samples[label.Index]]))
                .OrderBy(one => (one.Refined == Refinement.Untried, one.X.Count == 0, !one.Feasible))
                .ThenBy(one => problem.Goal.Sign * one.F);
        })];

        Alternative Describe(string name, string label, Sample[] tried)
        {
            var best = Incumbent.Of(evaluator.Tolerances, tried);
            return new()
            {
                Name = name,
                Label = label,
                X = [.. best?.UserPoint ?? []],
                F = problem.Goal.Sign * best?.Value ?? double.NaN,
                Feasible = evaluator.IsFeasible(best),
                Evaluations = tried.Length,
                Refined = tried is [] ? Refinement.Untried : refined((best ?? tried[0]).UserPoint),
            };
        }
    }
}
