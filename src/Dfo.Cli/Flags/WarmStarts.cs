using Dfo.Cli.Input;
using Dfo.Cli.Input.Nomad;
using Dfo.Goals;
using Dfo.Text;
using Dfo.Trials.History;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Flags;

/// <summary>Gathers the points that are known already: from histories, tables and NOMAD's files.</summary>
internal static class WarmStarts
{
    public static KnownPoint[] Read(IEnumerable<string> paths, UserProblem problem, ILogger logger) =>
        [.. (problem.Nomad?.Known ?? []).Select(Known), .. paths.SelectMany(path => Read(path, problem, logger))];

    private static IEnumerable<KnownPoint> Read(string path, UserProblem problem, ILogger logger)
    {
        if (TableFile.IsWorkbook(path) || problem.Choices.Any)
        {
            string[]? wanted = problem.Goal.Outputs is { } declared ? HistoryColumns.OutputsOf(new(declared)) : null;
            var reader = new WarmStartReader(path, problem.Names, wanted, logger) { Labels = problem.Choices };
            return reader.Read(TableFile.Read(path));
        }

        // A pipe can be read only once, and has no length.
        string text = !File.Exists(path) || new FileInfo(path).Length == 0 || HistoryText.IsLarge(path) ? ""
            : problem.Nomad is null ? TextFile.Read(path)
            : NomadPoints.ReadText(path);
        if (!NomadPoints.IsCache(text) && (problem.Nomad is null || !NomadPoints.IsHistory(text)))
            return KnownPoint.ReadCsv(path, problem.Names, problem.Goal.Outputs, logger);
        if (problem.Nomad is { } nomad) return nomad.PointsIn(text, path).Select(Known);
        int outputs = new OutputLayout(problem.Goal.Outputs ?? ["f"]).Lengths.Sum();
        return NomadPoints.Parse(text, path, problem.Start.Length, outputs).Select(Known);
    }

    private static KnownPoint Known((double[] X, double[]? Outputs) point) =>
        point.Outputs is null ? new(point.X, double.NaN) : KnownPoint.OfOutputs(point.X, point.Outputs);
}
