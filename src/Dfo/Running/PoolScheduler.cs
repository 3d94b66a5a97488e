using System.Threading.Channels;
using Dfo.Spaces;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>
/// Runs each trial as soon as a worker is free. Outcomes are stored and used one at a time, in the order in which they
/// end, and a resumed run takes them in the order of the history's rows.
/// </summary>
/// <remarks>The driver must not block. It is called before each wait, with the new trials or with none.</remarks>
internal sealed class PoolScheduler(Problem problem, Driver driver, IHistory? history, CancellationToken token)
    : AsynchronousScheduler(problem, history, token)
{
    private readonly Channel<(Trial Trial, EvaluatedPoint? Row)> ended =
        Channel.CreateUnbounded<(Trial, EvaluatedPoint?)>();

    private readonly HashSet<Trial> running = [];
    private readonly Lock finishing = new();
    private int lastOpened;

    protected override bool MayOpen => Ledger.Pending.Count < Workers && (Replay.Has(NextNumber)
        || Ledger.Paid.Count + Replay.Count + Ledger.Pending.Count(trial => !Replay.Has(trial.Number))
            < Problem.Budget);

    private int NextNumber => Math.Max(lastOpened, Ledger.LastNumber) + 1;

    public override async ValueTask DrainAsync()
    {
        while (Ledger.Pending.Count > 0 && Replay.Count > 0) ReplayNext();

        // These were in flight when an earlier run was killed, and nothing needs them now.
        foreach (var trial in Ledger.Pending.Except(running).ToArray()) Ledger.Abandon(trial);
        while (running.Count > 0) await RunAsync([]);
    }

    protected override Trial Open(double[] x, Phase phase)
    {
        int worker = Enumerable.Range(0, Workers).Except(Ledger.Pending.Select(trial => trial.Worker)).First();
        return Ledger.Open(new Trial(lastOpened = NextNumber, phase, x, worker));
    }

    protected override async ValueTask WaitAsync()
    {
        if (Replay.Count > 0) ReplayNext();
        else if (Ledger.Pending.Count == 0) StopFor(new(Cause.Budget, Problem.Budget));
        else await RunAsync([.. Ledger.Pending.Except(running)]);
    }

    /// <summary>Nothing starts while rows remain, so leaving the recorded path costs no evaluation.</summary>
    private void ReplayNext()
    {
        var row = Replay.Next;
        var trial = Ledger.Pending.FirstOrDefault(trial => trial.Number == row.Number);
        if (trial is not null && !Replay.Contradicts(trial))
        {
            Enter(Replay.Take(trial)!, isRecorded: true);
            return;
        }

        StopFor(new(Cause.Diverged));
        foreach (var unstarted in Ledger.Pending.ToArray()) Ledger.Abandon(unstarted);
        lastOpened = 0;
    }

    /// <summary>Starts these trials, and enters the first of all that are running to end.</summary>
    private async ValueTask RunAsync(Trial[] fresh)
    {
        running.UnionWith(fresh);
        var timer = Begin(fresh);
        _ = driver(fresh, (trial, outcome) => End(trial, outcome, timer)).ContinueWith(
            fault => ended.Writer.TryComplete(fault.Exception),
            CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
        var (trial, row) = await ended.Reader.ReadAsync();
        running.Remove(trial);
        if (row is not null)
        {
            Deadline.Took(row.Timing!.Duration);
            Enter(row, isRecorded: false);
            return;
        }

        Ledger.Abandon(trial);
        StopFor(new(Cause.Cancelled));
    }

    private void End(Trial trial, Outcome outcome, TrialTimer timer)
    {
        var timing = new Timing(trial.Worker, timer.Started, timer.Elapsed);
        lock (finishing)
        {
            var row = Record(trial, outcome, timing);
            Store(file => file.EndBatch());
            ended.Writer.TryWrite((trial, row));
        }
    }
}
