using System.Text.Json;
using System.Text.Json.Nodes;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>The same keys as a JSON object, which has no lines. A null stands for a key that is left out.</summary>
internal sealed partial class TomlEntry
{
    private TomlEntry(string key, JsonNode? node)
        : this("", key, line: 0, ValueOf(key, node)) =>
        spelling = value is double or bool ? node!.ToJsonString() : null;

    public static TomlEntry Of(JsonObject keys) => new("", keys);

    private static object? ValueOf(string key, JsonNode? node) => node?.GetValueKind() switch
    {
        JsonValueKind.Object => new OrderedDictionary<string, TomlEntry>(node.AsObject()
            .Where(pair => pair.Value is not null)
            .Select(pair => KeyValuePair.Create(pair.Key, new TomlEntry(pair.Key, pair.Value)))),
        JsonValueKind.Array => node.AsArray().Select(item => new TomlEntry(key, item)).ToList(),
        JsonValueKind.String => node.GetValue<string>(),
        JsonValueKind.True or JsonValueKind.False => node.GetValue<bool>(),
        JsonValueKind.Number when NumberText.TryParse(node.ToJsonString(), out double number) => number,
        _ => null,
    };
}
