using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Inputs;

/// <summary>What templates tell the log.</summary>
internal static partial class InputLog
{
    [LoggerMessage(102, LogLevel.Warning, "The template {Path} does not use the variable {Name}.")]
    public static partial void UnusedVariable(this ILogger logger, string path, string name);

    [LoggerMessage(
        109, LogLevel.Warning, "{Path}, line {Line}: {Text} is a list of numbers, and is passed on as it is.")]
    public static partial void PassedOn(this ILogger logger, string path, int line, string text);

    [LoggerMessage(114, LogLevel.Warning, "{Placeholder} rounds {Value}, so the program does not see the value that is "
        + "reported. Declare the variable whole (--integer, or integer = true).")]
    public static partial void RoundedVariable(this ILogger logger, string placeholder, string value);
}
