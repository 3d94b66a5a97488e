using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Spaces;

namespace Dfo.Cli.Flags;

/// <summary>The flags of <c>dfo ask</c> and <c>dfo evaluate</c> that say which points they give.</summary>
internal sealed class PointFlags
{
    public Option<int?> Count { get; } =
        Flag.Integer("--count", "How many open trials to print. Default: 1.", least: 1, Problem.MostWorkers);

    public Option<string> Points { get; } =
        Flag.Text("--points", "FILE.csv", "A table with a point in each row, by the variables' names or in order.");

    public Option<int?> Sample { get; } =
        Flag.Integer("--sample", "So many points, spread over the bounds.", least: 1, Sweep.MostPoints);

    public Option<string> Csv { get; } = Flag.Text("--csv", "FILE.csv", "Write the table to this file too.");

    public IEnumerable<Option> All => [Count, Points, Sample, Csv];
}
