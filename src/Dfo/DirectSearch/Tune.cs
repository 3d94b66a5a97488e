namespace Dfo.DirectSearch;

internal static class Tune
{
    public static readonly Dictionary<string, double> Values = [];

    public static double Get(string name, double value) => Values.GetValueOrDefault(name, value);

    public static readonly bool Trace = Environment.GetEnvironmentVariable("T_trace") is not null;
}
