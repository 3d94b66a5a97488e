using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Dfo.Tests.Blackboxes;

/// <summary>What a program told its logger.</summary>
internal sealed class Log : ConcurrentQueue<string>, ILogger
{
    public bool Says(string words) => this.Any(line => line.Contains(words));

    public IDisposable BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel level, EventId id, TState state, Exception error, Func<TState, Exception, string> format) =>
        Enqueue(format(state, error));
}
