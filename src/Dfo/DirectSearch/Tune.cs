namespace Dfo.DirectSearch;

internal static class Tune
{
    public static readonly Dictionary<string, double> Values = (Environment.GetEnvironmentVariable("T") ?? "")
        .Split(',', StringSplitOptions.RemoveEmptyEntries).Select(p => p.Split('='))
        .ToDictionary(p => p[0], p => double.Parse(p[1], System.Globalization.CultureInfo.InvariantCulture));

    public static double Get(string name, double value) => Values.GetValueOrDefault(name, value);

    public static readonly bool Trace = Environment.GetEnvironmentVariable("T_trace") is not null;
}
