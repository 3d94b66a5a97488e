using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Slurm;

/// <summary>What Slurm jobs tell the log.</summary>
internal static partial class SlurmLog
{
    [LoggerMessage(103, LogLevel.Debug, "Evaluation {Number} is Slurm job {Job}.")]
    public static partial void Submitted(this ILogger logger, int number, string job);

    [LoggerMessage(
        104, LogLevel.Warning, "Slurm job {Job} was lost ({State}); evaluation {Number} is submitted again.")]
    public static partial void JobLost(this ILogger logger, string job, string state, int number);

    [LoggerMessage(105, LogLevel.Warning, "Slurm is not ready, and will be asked again: {Reason}")]
    public static partial void SlurmNotReady(this ILogger logger, string reason);

    [LoggerMessage(106, LogLevel.Warning, "Slurm job {Job} could not be cancelled: {Reason}")]
    public static partial void NotCancelled(this ILogger logger, string job, string reason);

    [LoggerMessage(107, LogLevel.Warning, "Slurm job {Job} waits in the queue: {Reason}")]
    public static partial void JobWaits(this ILogger logger, string job, string reason);

    [LoggerMessage(111, LogLevel.Warning, "Slurm job {Job} was taken although sbatch failed, and is cancelled.")]
    public static partial void StrayJob(this ILogger logger, string job);

    [LoggerMessage(112, LogLevel.Debug, "Evaluation {Number} is Slurm job {Job}, which an earlier run submitted.")]
    public static partial void Collected(this ILogger logger, int number, string job);

    [LoggerMessage(113, LogLevel.Warning, "Jobs cannot be noted, so after a crash they would be run again: {Reason}")]
    public static partial void JobNotNoted(this ILogger logger, string reason);
}
