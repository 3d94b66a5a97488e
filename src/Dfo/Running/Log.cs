using Microsoft.Extensions.Logging;

namespace Dfo.Running;

/// <summary>Everything that a run logs.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Debug, "Evaluation {Number} ({Phase}): f = {Value}")]
    public static partial void Evaluated(this ILogger logger, int number, Phase phase, double value);

    [LoggerMessage(2, LogLevel.Warning, "Evaluation {Number} failed: {Reason}")]
    public static partial void Failed(this ILogger logger, int number, string reason);

    [LoggerMessage(3, LogLevel.Information, "Escaped along negative curvature by evaluation {Number}")]
    public static partial void Escaped(this ILogger logger, int number);

    [LoggerMessage(
        4, LogLevel.Information, "The run left the history's path; its other {Count} values serve as a warm start")]
    public static partial void Diverged(this ILogger logger, int count);

    [LoggerMessage(5, LogLevel.Warning, "{Count} warm-start points break the constraints and are not used")]
    public static partial void InfeasibleWarmStart(this ILogger logger, int count);

    [LoggerMessage(20, LogLevel.Warning,
        "The settings of evaluation {Number} are not ones that the problem allows, so the search cannot use it")]
    public static partial void SettingsNotAllowed(this ILogger logger, int number);

    [LoggerMessage(6, LogLevel.Information, "Stopped ({Reason}): {Message}")]
    public static partial void Stopped(this ILogger logger, StopReason reason, string message);
}
