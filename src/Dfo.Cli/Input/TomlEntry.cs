using Dfo.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Dfo.Cli.Input;

/// <summary>
/// A key of a TOML file with its value and line, in the file's order, however the tables were spelled. Asking for a
/// type that the value does not have throws an ArgumentException that names the line.
/// </summary>
internal sealed partial class TomlEntry
{
    private const int MaxDepth = 16;

    private static readonly string TooDeep = $"tables and lists may be nested {MaxDepth} deep at most";

    private readonly string source;
    private readonly string? spelling;
    private readonly int line, depth;

    // A string, double or bool; an OrderedDictionary for a table; a List for an array; null for a date.
    private readonly object? value;

    private TomlEntry(TomlEntry parent, string key, SyntaxNode node, object? value)
        : this(parent.source, key, node.Span.Start.Line + 1, value)
    {
        depth = parent.depth + 1;
        if (depth > MaxDepth) throw Fault(TooDeep);
        spelling = node switch
        {
            IntegerValueSyntax integer => integer.Token?.Text,
            FloatValueSyntax number => number.Token?.Text,
            BooleanValueSyntax truth => truth.Token?.Text,
            DateTimeValueSyntax date => date.Token?.Text,
            _ => null,
        };
    }

    private TomlEntry(string source, string key, int line, object? value) =>
        (this.source, Key, this.line, this.value) = (source, key, line, value);

    public string Key { get; }

    public bool IsText => value is string;

    public bool IsList => value is List<TomlEntry>;

    public bool IsTable => value is OrderedDictionary<string, TomlEntry>;

    public string Text => value as string ?? throw Needs("text in quotes");

    /// <summary>A number, or in quotes one with a suffix, such as "4.7k".</summary>
    public double Number => value switch
    {
        double number when !double.IsNaN(number) => number,
        string text when !NumberText.TryParse(text, out _) && SpiceNumber.TryParse(text, out double number) => number,
        _ => throw Needs("a number, without quotes unless it has a suffix." + SpiceNumber.Advice($"{value}")),
    };

    public bool Switch => value as bool? ?? throw Needs("true or false");

    public IReadOnlyList<TomlEntry> Items => value as List<TomlEntry> ?? throw Needs("a list in [ ]");

    public IReadOnlyList<TomlEntry> Entries => Table.Values;

    /// <summary>The items of a list, or else the value itself.</summary>
    public IReadOnlyList<TomlEntry> OneOrMore => IsList ? Items : [this];

    /// <summary>Text, or a number as text.</summary>
    public string Word => value is double number ? NumberText.Format(number) : Text;

    /// <summary>Text, or any other single value as it is spelled: to a program, 3.10 is not 3.1.</summary>
    public string AsTyped => spelling ?? Text;

    private OrderedDictionary<string, TomlEntry> Table =>
        value as OrderedDictionary<string, TomlEntry> ?? throw Needs("a table");

    public TomlEntry? this[string key] => Table.GetValueOrDefault(key);

    public static TomlEntry Parse(string text, string source)
    {
        var document = ParseSyntax(text, source);
        var root = new TomlEntry(source, "", 1, NewTable());
        root.AddAll(document.KeyValues);
        foreach (var table in document.Tables)
        {
            string[] path = PathOf(table.Name!);
            var owner = root.Descend(table is TableArraySyntax ? path[..^1] : path, table);
            if (table is TableArraySyntax)
            {
                owner.Table.TryAdd(path[^1], new TomlEntry(owner, path[^1], table, new List<TomlEntry>()));
                var list = owner.Table[path[^1]];
                owner = new TomlEntry(list, list.Key, table, NewTable());
                (list.value as List<TomlEntry> ?? throw list.Needs("a list")).Add(owner);
            }

            owner.AddAll(table.Items);
        }

        return root;
    }

    public ArgumentException Fault(string cause) =>
        new($"{(line > 0 ? $"{source}, line {line}: " : "")}{cause}{(cause[^1] is '.' or '?' ? "" : ".")}");

    public ArgumentException Needs(string what) => Fault($"{Excerpt.Quote(Key)} needs {what}");

    /// <summary>Adds this entry's line to what the library finds wrong with its value.</summary>
    public T Check<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (ArgumentException error)
        {
            throw Fault(error.Message);
        }
    }

    /// <summary>
    /// The advice stands in where no known key is close to the unknown one, unless the key is known to be misplaced.
    /// </summary>
    public void RefuseUnknownKeys(
        IReadOnlyCollection<string> known, Func<string, string> advice, Func<string, string?>? misplaced = null)
    {
        if (Entries.FirstOrDefault(entry => !known.Contains(entry.Key)) is not { } unknown) return;
        string suggestion = misplaced?.Invoke(unknown.Key) is { } place
            ? " " + place
            : Suggestion.For(unknown.Key, known);
        if (suggestion.Length == 0) suggestion = " " + advice(unknown.Key);
        throw unknown.Fault($"unknown key {Excerpt.Quote(unknown.Key)}.{suggestion}");
    }

    private static DocumentSyntax ParseSyntax(string text, string source)
    {
        try
        {
            var document = SyntaxParser.Parse(text, source, validate: true);
            var error = document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error);
            if (error is null) return document;
            int line = Math.Max(0, error.Span.Start.Line);
            if (IsAboutDepth(error.Message)) throw new ArgumentException($"{source}, line {line + 1}: {TooDeep}.");
            string typed = text.Split('\n').ElementAtOrDefault(line) ?? "";
            throw new ArgumentException($"{source}, line {line + 1}: {Excerpt.Quote(typed, 60)} is not valid TOML: "
                + $"{Excerpt.Tail(error.Message, 200)}{Advice(typed)}");
        }
        catch (TomlException error)
        {
            throw new ArgumentException(
                IsAboutDepth(error.Message)
                    ? $"{source}: {TooDeep}."
                    : $"{source} is not valid TOML: {Excerpt.Tail(error.Message)}",
                error);
        }

        static bool IsAboutDepth(string message) =>
            message.Contains("maximum depth", StringComparison.OrdinalIgnoreCase);

        static string Advice(string line) =>
            line.StartsWith("DIMENSION ", StringComparison.OrdinalIgnoreCase) ? " (NOMAD's files follow --nomad)"
            : line.AsSpan().ContainsAny("“”‘’„") ? " (use straight quotes)"
            : line.Contains('\u00A0') ? " (the line holds a no-break space)"
            : line.Contains('\\') && line.Contains('"') ? " (put text with backslashes in 'single quotes')"
            : line.Split(['=', ',', '[', ']', '}', '#'], StringSplitOptions.TrimEntries)
                .Any(word => word is [>= '0' and <= '9', .., > '9'] && SpiceNumber.TryParse(word, out _))
                ? " (put a number with a suffix in quotes)"
            : line.Split(',').Skip(1).Any(rest => rest is [>= '0' and <= '9', ..]) && !line.Contains('[')
                ? " (write numbers with a decimal point)"
            : "";
    }

    private static OrderedDictionary<string, TomlEntry> NewTable() => [];

    private static string[] PathOf(KeySyntax key) =>
        [.. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
            .Select(part => (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "")];

    private TomlEntry Descend(string[] path, SyntaxNode node)
    {
        var entry = this;
        foreach (string key in path)
        {
            entry.Table.TryAdd(key, new TomlEntry(entry, key, node, NewTable()));
            entry = entry.Table[key];
            if (entry.value is List<TomlEntry> { Count: > 0 } tables) entry = tables[^1];
        }

        return entry;
    }

    private void AddAll(IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            string[] path = PathOf(pair.Key!);
            var owner = Descend(path[..^1], pair);
            var entry = owner.Convert(path[^1], pair.Value!);
            if (!owner.Table.TryAdd(entry.Key, entry)) throw entry.Fault($"{Excerpt.Quote(entry.Key)} is given twice");
        }
    }

    private TomlEntry Convert(string key, ValueSyntax syntax)
    {
        var entry = new TomlEntry(this, key, syntax, syntax switch
        {
            StringValueSyntax text => text.Value,
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax truth => truth.Value,
            ArraySyntax => new List<TomlEntry>(),
            InlineTableSyntax => NewTable(),
            _ => null,
        });
        if (syntax is InlineTableSyntax table) entry.AddAll(table.Items.Select(item => item.KeyValue!));
        if (syntax is ArraySyntax array)
            ((List<TomlEntry>)entry.value!).AddRange(array.Items.Select(item => entry.Convert(key, item.Value!)));
        return entry;
    }
}
