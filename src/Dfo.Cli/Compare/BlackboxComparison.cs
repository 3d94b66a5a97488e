using Dfo.Problems.Comparison;
using Dfo.Running;

namespace Dfo.Cli.Compare;

/// <summary>Runs a comparison subject by subject, and keeps the rows that were finished if it has to stop.</summary>
internal static class BlackboxComparison
{
    public static async Task<CostReport> DetectAsync(
        Subject[] subjects, Detection detection, double[] steps, CancellationToken token)
    {
        var report = new CostReport(detection.Variants, "evaluations to the first negative block") { Paid = 0 };
        bool rotates = detection.Mixings.Any(mixing => mixing.Kind == MixingKind.Rotated);
        if (rotates && subjects.FirstOrDefault(subject => Open(subject).IsConstrained) is { } bound)
            throw new ArgumentException($"--rotate needs a problem without constraints, and {bound.Name} has some.");

        foreach (var subject in subjects)
        {
            var point = Open(subject);
            var evaluator = point.Evaluator;
            bool hasValue = double.IsFinite(await evaluator.ValueAsync(subject.X));
            foreach (double h in hasValue ? steps : [])
            {
                await foreach (var row in detection.OnBlackboxAsync(subject.Name, point, h)) report.Rows.Add(row);
            }

            string?[] failures =
                [.. evaluator.Ledger.Paid.Select(row => row.Outcome.Failure).Where(failure => failure is not null)];
            Charge(report, subject, evaluator.Paid, failures.Length);
            if (evaluator.Stop is { } stop)
                report.End(stop.Reason, $"{subject.Name}: {StopMessage.Of(stop, evaluator)}");
            else if (!hasValue)
                report.End(StopReason.Failed, $"{subject.Name}: the evaluation at the point failed: {failures[0]}");
            if (report.Stop is StopReason.Cancelled or StopReason.Failed) break;
        }

        return report;

        BlackboxPoint Open(Subject subject) =>
            new(Drivers.Awaiting(subject.Blackbox, token), subject.X, subject.Options, token);
    }

    public static async Task<CostReport> OptimizeAsync(Subject[] subjects, WholeRuns runs, CancellationToken token)
    {
        var report = new CostReport(runs.Variants, "evaluations of a whole run") { Paid = 0 };
        foreach (var subject in subjects)
        {
            var shared = new SharedBlackbox(subject.Blackbox);
            var results = await runs.RunAsync(shared, subject.X, subject.Options, token);
            Charge(report, subject, shared.Paid, shared.Failures);
            if (WholeRuns.IsBroken(results[^1]))
            {
                report.End(
                    results[^1].Stop,
                    $"{subject.Name}, {runs.Variants[results.Count - 1].Name}: {results[^1].Message}");
                break;
            }

            report.Rows.AddRange(runs.Rows(subject.Name, results, subject.Options.Maximize));
        }

        return report;
    }

    private static void Charge(CostReport report, Subject subject, int paid, int failures)
    {
        report.Paid += paid;
        if (failures > 0) report.Notes.Add($"{subject.Name}: {failures} of {paid} evaluations failed.");
    }
}
