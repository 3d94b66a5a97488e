namespace Dfo.DirectSearch;

internal static class Tune
{
    public static Dictionary<string, double> V { get; } = [];

    public static HashSet<string> Used { get; } = [];

    public static double G(string k, double d)
    {
        if (V.Count == 0) return d;
        Used.Add(k);
        return V.TryGetValue(k, out double v) ? v : d;
    }
}
