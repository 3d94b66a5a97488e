using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;

namespace Dfo.Cli.Flags;

/// <summary>The table of a front's designs that <c>--front</c> asks for.</summary>
internal sealed class FrontFile
{
    public Option<string> Flag { get; } = Frame.Flag.Text(
        "--front", "FILE.csv", "Write the designs that no other beats, with their objectives and outputs.");

    /// <summary>Refuses, before the run, a file that it could not or should not write.</summary>
    public void Check(Invocation invocation, UserProblem problem, IEnumerable<string?> others)
    {
        if (problem.Goal.Objectives is null) invocation.Refuse([Flag], "needs several objectives");
        else OutputFile.Check(invocation.Get(Flag), Flag.Name, others.Append(problem.Source));
    }

    /// <summary>The variables, the objectives and the outputs, each name once, and a mark in the knee's row.</summary>
    public void Write(Invocation invocation, MinimizeResult result, string[] names)
    {
        if (invocation.Get(Flag) is not { } path || result.Objectives.Count == 0) return;
        string[] titles = [.. names, .. result.Objectives.Select(text => text.Trim()), .. result.Outputs.Keys];
        int[] kept = [.. titles.Index().DistinctBy(title => title.Item).Select(title => title.Index)];
        CsvFile.Write(path, [.. kept.Select(k => titles[k]), "remark"], result.Front.Select(design =>
        {
            double[] numbers = [.. design.X, .. design.Objectives, .. design.Outputs.Values];
            return (Array.ConvertAll(kept, k => numbers[k]), design.X.SequenceEqual(result.X) ? "knee" : "");
        }));
    }
}
