using Microsoft.Extensions.Logging;

namespace Dfo.Tests.Trials.History;

/// <summary>Collects the warnings that are logged.</summary>
internal sealed class Warnings : ILogger
{
    public List<string> Lines { get; } = [];

    public IDisposable BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception exception,
        Func<TState, Exception, string> formatter)
    {
        if (IsEnabled(logLevel)) Lines.Add(formatter(state, exception));
    }
}
