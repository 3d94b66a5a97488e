namespace Dfo.Text;

/// <summary>Names several things in a sentence.</summary>
internal static class Listing
{
    private const int MostNamed = 8;

    /// <summary>a, b and c; or the first few, and how many more there are.</summary>
    public static string Of(IEnumerable<string> items) => items.ToArray() switch
    {
        [] => "nothing",
        [var only] => only,
        { Length: > MostNamed } many => $"{string.Join(", ", many[..MostNamed])} and {many.Length - MostNamed} more",
        var few => $"{string.Join(", ", few[..^1])} and {few[^1]}",
    };
}
