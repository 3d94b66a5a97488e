using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Processes;

/// <summary>What commands tell the log.</summary>
internal static partial class ProcessLog
{
    [LoggerMessage(110, LogLevel.Warning, "{Path} is not used, since one step seems to make that file for another. "
        + "If they only read it, copy it into each working directory (--copy).")]
    public static partial void HandedOn(this ILogger logger, string path);
}
