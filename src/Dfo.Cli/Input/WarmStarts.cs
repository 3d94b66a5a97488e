using Dfo.Cli.Flags;
using Dfo.Cli.Input.Nomad;

namespace Dfo.Cli.Input;

/// <summary>Gathers the points that are known already: from histories, tables and NOMAD's files.</summary>
internal static class WarmStarts
{
    public static KnownPoint[] Read(IEnumerable<string> paths, UserProblem problem, Action<string> warn) =>
        [.. (problem.Nomad?.Known ?? []).Select(Known), .. paths.SelectMany(path => Read(path, problem, warn))];

    private static IEnumerable<KnownPoint> Read(string path, UserProblem problem, Action<string> warn)
    {
        string text = problem.Nomad is null ? Text.TextFile.Read(path) : NomadPoints.ReadText(path);
        if (!NomadPoints.IsCache(text) && (problem.Nomad is null || !NomadPoints.IsHistory(text)))
            return KnownPoint.ReadCsv(path, problem.Names);
        int outputs = new Goals.OutputLayout(problem.Goal.Outputs ?? ["f"]).Lengths.Sum();
        return NomadPoints.Parse(text, path, problem.Start.Length, outputs).Select(Known);
    }

    private static KnownPoint Known((double[] X, double[]? Outputs) point) =>
        new(point.X, point.Outputs?[0] ?? double.NaN);
}
