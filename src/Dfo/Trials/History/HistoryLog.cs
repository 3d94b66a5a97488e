using Microsoft.Extensions.Logging;

namespace Dfo.Trials.History;

/// <summary>What writing and reading histories can warn of.</summary>
internal static partial class HistoryLog
{
    [LoggerMessage(101, LogLevel.Warning, "The values are safe, but the notes {Path} cannot be written: {Reason}")]
    public static partial void NotesUnwritten(this ILogger logger, string path, string reason);

    [LoggerMessage(102, LogLevel.Warning,
        "The file system of {Path} has no locks, so nothing stops a second run from writing this history")]
    public static partial void NoLocks(this ILogger logger, string path);

    [LoggerMessage(103, LogLevel.Warning,
        "Another program has locked the history. Meanwhile new values are kept in {Path}, which --resume reads")]
    public static partial void HistoryLocked(this ILogger logger, string path);

    [LoggerMessage(104, LogLevel.Warning, "{Path} does not name the variables, so it is read by position: {Pairs}")]
    public static partial void ReadByPosition(this ILogger logger, string path, string pairs);

    [LoggerMessage(105, LogLevel.Warning,
        "A run on {Host} left the lock of {Path} and shows no sign of life, so this run takes the history over")]
    public static partial void LockTakenOver(this ILogger logger, string path, string host);
}
