using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes;

/// <summary>What external programs tell the log.</summary>
internal static partial class BlackboxLog
{
    [LoggerMessage(101, LogLevel.Warning, "Evaluation {Number} is tried again ({Retry} of {Retries}): {Reason}")]
    public static partial void Retrying(this ILogger logger, int number, int retry, int retries, string reason);

    [LoggerMessage(102, LogLevel.Warning, "The template {Path} does not use the variable {Name}.")]
    public static partial void UnusedVariable(this ILogger logger, string path, string name);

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

    [LoggerMessage(108, LogLevel.Warning, "Check the outputs: {Doubt}.")]
    public static partial void DoubtfulSection(this ILogger logger, string doubt);

    [LoggerMessage(
        109, LogLevel.Warning, "{Path}, line {Line}: {Text} is a list of numbers, and is passed on as it is.")]
    public static partial void PassedOn(this ILogger logger, string path, int line, string text);

    [LoggerMessage(110, LogLevel.Warning, "{Path} is not used, since one step seems to make that file for another. "
        + "If they only read it, copy it into each working directory (--copy).")]
    public static partial void HandedOn(this ILogger logger, string path);

    [LoggerMessage(111, LogLevel.Warning, "Slurm job {Job} was taken although sbatch failed, and is cancelled.")]
    public static partial void StrayJob(this ILogger logger, string job);

    [LoggerMessage(112, LogLevel.Debug, "Evaluation {Number} is Slurm job {Job}, which an earlier run submitted.")]
    public static partial void Collected(this ILogger logger, int number, string job);

    [LoggerMessage(113, LogLevel.Warning, "Jobs cannot be noted, so after a crash they would be run again: {Reason}")]
    public static partial void JobNotNoted(this ILogger logger, string reason);
}
