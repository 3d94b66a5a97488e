using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Outputs;

/// <summary>What the reading of outputs tells the log.</summary>
internal static partial class OutputLog
{
    [LoggerMessage(108, LogLevel.Warning, "Check the outputs: {Doubt}.")]
    public static partial void DoubtfulSection(this ILogger logger, string doubt);
}
