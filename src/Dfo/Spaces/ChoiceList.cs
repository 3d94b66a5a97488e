using Dfo.Text;

namespace Dfo.Spaces;

/// <summary>Checks a problem's choices, and passes over their places in the lists that describe quantities.</summary>
internal static class ChoiceList
{
    /// <exception cref="ArgumentException">The start is no label's index, or a setting rules out choices.</exception>
    public static MinimizeOptions Expand(MinimizeOptions options, double[] start)
    {
        var allowed = options.Allowed?.ToArray();
        var labels = PointLabels.Of(allowed);
        if (!labels.Any || allowed!.Length != start.Length) return options;
        if (options.Stochastic) throw new ArgumentException("Choices cannot be combined with stochastic values.");
        if (options.Starts > 1) throw new ArgumentException("Choices cannot be combined with several starts.");
        foreach (int i in labels.Places)
        {
            string name = options.Names?.ElementAtOrDefault(i) ?? $"x{i + 1}";
            if (labels.Label(i, start[i]) is null)
            {
                throw new ArgumentException($"{name} is a choice, so its start is the index of a label, from 0 to "
                    + $"{labels[i]!.Labels.Length - 1}, not {NumberText.Format(start[i])}.");
            }

            if (options.Linear?.Any(constraint => constraint?.Row.ElementAtOrDefault(i) is not (0 or null)) == true)
                throw new ArgumentException($"{name} is a choice, so no linear constraint can involve it.");
        }

        return options with
        {
            Allowed = allowed,
            Lower = Over(options.Lower ?? start.Select(_ => double.NegativeInfinity), _ => 0),
            Upper = Over(options.Upper ?? start.Select(_ => double.PositiveInfinity), own => own.Labels.Length - 1),
            Scale = Over(options.Scale, _ => double.NaN),
            Resolution = Over(options.Resolution, _ => double.NaN),
            Logarithmic = Over(options.Logarithmic, _ => false),
        };

        T[]? Over<T>(IEnumerable<T>? given, Func<Catalogue, T> own) =>
            given?.Select((value, i) => labels[i] is { } catalogue ? own(catalogue) : value).ToArray();
    }
}
