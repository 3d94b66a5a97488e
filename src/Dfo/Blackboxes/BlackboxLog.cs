using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes;

/// <summary>What external programs tell the log.</summary>
internal static partial class BlackboxLog
{
    [LoggerMessage(101, LogLevel.Warning, "Evaluation {Number} is tried again ({Retry} of {Retries}): {Reason}")]
    public static partial void Retrying(this ILogger logger, int number, int retry, int retries, string reason);
}
