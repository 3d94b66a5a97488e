using Dfo.Text;

namespace Dfo.Spaces;

/// <summary>Restates <see cref="MinimizeOptions.Variables"/> as the lists that hold one property each.</summary>
internal static class VariableList
{
    /// <exception cref="ArgumentException">Both forms are used, or the list does not fit the start.</exception>
    public static MinimizeOptions Expand(MinimizeOptions options, int size)
    {
        if (options.Variables is null) return options;
        (string Name, object? List)[] lists =
        [
            (nameof(options.Names), options.Names), (nameof(options.Lower), options.Lower),
            (nameof(options.Upper), options.Upper), (nameof(options.Scale), options.Scale),
            (nameof(options.Logarithmic), options.Logarithmic), (nameof(options.Allowed), options.Allowed),
            (nameof(options.Resolution), options.Resolution),
        ];
        if (lists.Where(pair => pair.List is not null).Select(pair => pair.Name).ToArray() is [_, ..] mixed)
        {
            throw new ArgumentException(
                $"Variables cannot be combined with {Listing.Of(mixed)}. State that in each Variable instead.");
        }

        Variable[] all = [.. options.Variables.Take(Problem.MostVariables + 1)];
        if (all.Any(variable => variable is null)) throw new ArgumentException("A variable is null.");
        if (all.Length != size) throw new ArgumentException($"The start has {size} values for {all.Length} variables.");
        return options with
        {
            Variables = null,
            Names = Each(variable => variable.Name),
            Lower = Each(variable => variable.Lower),
            Upper = Each(variable => variable.Upper),
            Scale = Each(variable => variable.Scale ?? double.NaN),
            Logarithmic = Each(variable => variable.Logarithmic),
            Allowed = Each(variable => variable.Allowed),
            Resolution = Each(variable => variable.Resolution ?? double.NaN),
            Varies = all.Where(variable => variable is { Name: not null, Varies: not null })
                .Select(variable => KeyValuePair.Create(variable.Name, variable.Varies!))
                .UnionBy(options.Varies?.ToArray() ?? [], pair => pair.Key).ToDictionary(),
            Units = all.Where(variable => variable is { Name: not null, Unit: not null })
                .Select(variable => KeyValuePair.Create(variable.Name, variable.Unit!))
                .UnionBy(options.Units?.ToArray() ?? [], pair => pair.Key).ToDictionary(),
        };

        T[] Each<T>(Converter<Variable, T> read) => Array.ConvertAll(all, read);
    }
}
