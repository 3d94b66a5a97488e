using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dfo.Cli.Flags;
using Dfo.Cli.Input;
using Dfo.Text;

namespace Dfo.Cli.Pipe;

/// <summary>
/// The first line that a client sends: a command, and a problem file's keys. The client need not know where in such a
/// file a key belongs, so new keys need no new client.
/// </summary>
internal sealed class Request
{
    private const int Protocol = 1;

    private readonly JsonObject request, keys;

    /// <exception cref="ArgumentException">The line is no request of this protocol.</exception>
    public Request(string? line)
    {
        request = Connection.Parse(line ?? "");
        if (request["protocol"]?.ToJsonString() != $"{Protocol}")
            throw new ArgumentException($"The request must have \"protocol\": {Protocol}, which this release speaks.");
        keys = request["problem"] as JsonObject
            ?? throw new ArgumentException("The request has no \"problem\" object.");
        foreach (var (key, _) in keys.Where(pair => pair.Value is null).ToArray()) keys.Remove(key);
    }

    public string Command => request["command"]?.ToString() ?? "";

    /// <summary>Whether the client evaluates, or else formulas or a program that the problem names.</summary>
    public bool Evaluates => request["evaluates"]?.GetValueKind() != JsonValueKind.False;

    public bool WantsProgress => request["progress"]?.GetValueKind() == JsonValueKind.True;

    /// <summary>The problem, and as arguments those keys that are flags of the command alone.</summary>
    public (StatedProblem Problem, List<string> Arguments) Read(Command command)
    {
        if (request["x0"] is { } start) keys["variables"] = Variables(start);
        foreach (string key in new FitFlags().All.Select(flag => flag.Name[2..]).Where(keys.ContainsKey))
            (keys["fit"] ??= new JsonObject()).AsObject()[key] = Take(key);

        List<string> arguments = ["--json"];
        foreach (var flag in command.Options.Where(flag => !ProblemFile.HasPlaceFor(flag.Name[2..])))
        {
            if (Take(flag.Name[2..]) is not { } value || value.GetValueKind() == JsonValueKind.False) continue;
            arguments.Add(value.GetValueKind() == JsonValueKind.True ? flag.Name : $"{flag.Name}={value}");
        }

        return (ProblemFile.Read(TomlEntry.Of(keys), Environment.CurrentDirectory), arguments);
    }

    private JsonNode? Take(string key) => keys.Remove(key, out var value) ? value : null;

    /// <summary>A table for each variable, from the start and the keys that describe variables.</summary>
    private JsonArray Variables(JsonNode start)
    {
        if (keys.ContainsKey("variables") || keys.ContainsKey("start"))
            throw new ArgumentException("x0 takes the place of 'variables' and 'start'; give one of them.");
        string[] names = (start, Take("names")) switch
        {
            (JsonObject named, null) => [.. named.Select(pair => pair.Key)],
            (JsonArray values, null) => Titles.Numbered(values.Count),
            (JsonArray, JsonArray list) => [.. list.Select(name => name?.ToString() ?? "")],
            (JsonArray, JsonValue text) => text.ToString().Split(',', StringSplitOptions.TrimEntries),
            _ => throw new ArgumentException("x0 must be a list, with or without 'names', or a table by name."),
        };
        JsonObject[] tables = [.. names.Select(name => new JsonObject { ["name"] = name })];
        foreach (string key in VariableTable.Keys)
        {
            // Units by name may be those of outputs too, and the top level takes them all.
            if (key == "unit" && keys[key] is JsonObject) continue;
            if ((key == "start" ? start : Take(key)) is not { } given) continue;
            foreach (var (table, value) in tables.Zip(Spread(key, given, names))) table[key] = value?.DeepClone();
        }

        return [.. tables];
    }

    /// <summary>
    /// A value for each variable: by name, in order, the same for all, or true for those that are named.
    /// </summary>
    private static IEnumerable<JsonNode?> Spread(string key, JsonNode given, string[] names) => given switch
    {
        JsonObject named when named.Select(pair => pair.Key).Except(names).FirstOrDefault() is { } unknown =>
            throw new ArgumentException(
                $"{key}: {Excerpt.Quote(unknown)} is not a variable.{Suggestion.For(unknown, names)}"),
        JsonObject named => names.Select(name => named[name]),
        JsonArray chosen when chosen.All(item => item?.GetValueKind() == JsonValueKind.String
            && names.Contains(item.ToString())) =>
            names.Select(name => chosen.Any(item => item!.ToString() == name) ? (JsonNode)true : null),
        JsonArray list => list.Count == names.Length
            ? list
            : throw new ArgumentException($"{key} has {list.Count} entries for {names.Length} variables."),
        _ => names.Select(_ => given),
    };
}
