using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Pipe;

/// <summary>The pipes to a client: one JSON object on each line, in ASCII toward the client.</summary>
internal sealed class Connection(TextReader input, TextWriter output) : IDisposable
{
    private readonly ConcurrentDictionary<int, TaskCompletionSource<JsonObject>> waiting = [];
    private readonly CancellationTokenSource ended = new();
    private readonly Lock sending = new();
    private int sent;

    /// <summary>The caller gets the labels of choices, in place of their indices.</summary>
    public PointLabels Labels { get; set; } = PointLabels.None;

    /// <summary>The names of the numbers that follow the variables in a trial, which the caller gets apart.</summary>
    public string[] Conditions { get; set; } = [];

    /// <summary>Set once the client cancels, closes its end, or breaks the protocol.</summary>
    public CancellationToken Ended => ended.Token;

    /// <summary>How the client broke the protocol, if it did.</summary>
    public string? Fault { get; private set; }

    /// <exception cref="ArgumentException">The line is no JSON object.</exception>
    public static JsonObject Parse(string line)
    {
        try
        {
            return JsonNode.Parse(line, documentOptions: new() { AllowDuplicateProperties = false }) as JsonObject
                ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new ArgumentException($"Each line must be a JSON object, and {Excerpt.Quote(line)} is none.", error);
        }
    }

    /// <summary>Reads on a thread of its own, which must not keep the process alive.</summary>
    public void Listen() => new Thread(Read) { IsBackground = true }.Start();

    public void Send(string kind, JsonObject message)
    {
        string line = new JsonObject { [kind] = message }.ToJsonString();
        lock (sending)
        {
            output.Write(line + "\n");
            output.Flush();
        }
    }

    /// <summary>The client's answer for a point.</summary>
    public Task<JsonObject> AskAsync(Trial trial, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        int id = Interlocked.Increment(ref sent);
        var answer = waiting[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        JsonObject call =
            new() { ["id"] = id, ["x"] = Point(trial.X.SkipLast(Conditions.Length)), ["worker"] = trial.Worker };
        if (trial.Case is not null)
        {
            call["case"] = trial.Case;
            call["keywords"] = new JsonObject(Conditions.Zip(
                trial.X.TakeLast(Conditions.Length), (name, value) => KeyValuePair.Create(name, Json.Number(value))));
        }

        Send("evaluate", call);
        return AwaitAsync();

        // An answer that came just before the cancellation was paid for, and must win.
        async Task<JsonObject> AwaitAsync()
        {
            await using var registration = token.Register(() => answer.TrySetCanceled(token));
            return await answer.Task;
        }
    }

    public JsonArray Point(IEnumerable<double> x) =>
        new([.. x.Select((value, i) => Labels.Label(i, value) is { } label ? label : Json.Number(value))]);

    public void Dispose() => ended.Dispose();

    private void Read()
    {
        try
        {
            while (input.ReadLine() is { } line)
            {
                if (string.IsNullOrWhiteSpace(line)) continue;
                var message = Parse(line);
                if (message.ContainsKey("cancel")) break;
                if (!int.TryParse(message["id"]?.ToJsonString(), out int id) || !waiting.TryRemove(id, out var answer))
                    throw new ArgumentException($"{Excerpt.Quote(line)} answers no point that is waiting.");
                answer.TrySetResult(message);
            }
        }
        catch (Exception error) when (error is ArgumentException or IOException)
        {
            Fault = error.Message;
        }

        try
        {
            ended.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The run had ended already.
        }
    }
}
