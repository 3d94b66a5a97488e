using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>The direct search. It is deterministic and does no I/O: every value comes from the gateway.</summary>
internal static class Optimizer
{
    public static async ValueTask<Ending> RunAsync(Problem problem, Gateway gateway)
    {
        if (await Start.RunAsync(problem, gateway) is not { } position)
            return new(gateway.Stop is { Reason: not StopReason.Budget } stop ? stop : Start.Failure(gateway), null);
        var check = new FinalCheck(problem, gateway, position);
        var ending = await IterateAsync(problem, gateway, position, check);
        if (ending.Reason == StopReason.Converged && position.Size > 0 && Stopping.IsConstant(gateway))
            ending = ending with { Message = "The objective gave the same value at every point that was tried." };
        return new(ending, gateway.Best) { Curvature = check.AtBestPoint() };
    }

    private static async ValueTask<Stop> IterateAsync(
        Problem problem, Gateway gateway, Position position, FinalCheck check)
    {
        if (position.Size == 0)
        {
            await check.RunAsync(position.LocalScale());
            return gateway.Stop ?? new(StopReason.Converged, "The constraints leave no variable free.");
        }

        var noise = new NoiseLevel(problem, gateway, position);
        var escape = new Escape(problem, gateway, position, noise);
        IDescent descent = problem.Options.Search == SearchStep.Model
            ? new ModelDescent(problem, gateway, position, noise)
            : new CoordinateDescent(gateway, position, noise);

        while (!gateway.Exhausted)
        {
            position.MoveToBest();
            if (position.RunAway() is { } unbounded) return unbounded;
            if (await Outage.FindAsync(gateway, position, Outage.Suspicious) is { } outage) return outage;

            if (await descent.SearchAsync()) continue;
            if (await descent.PollAsync()) continue;
            if (descent.IsEscapeDue() && await escape.SeekAsync()) continue;
            if (await descent.ShrinkAsync() is not { } converged) continue;

            // Never report convergence without asking whether this is a saddle.
            if (check.IsDue())
            {
                if (await escape.FollowAsync(await check.RunAsync(descent.ScaleForCheck()))) continue;
                if (await descent.PolishAsync() || check.IsDue()) continue;
            }

            if (!gateway.Exhausted)
                return await Outage.FindAsync(gateway, position, failures: 1) ?? gateway.Stop ?? converged;
        }

        return gateway.Stop!;
    }
}
