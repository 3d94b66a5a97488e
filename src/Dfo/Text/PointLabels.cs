namespace Dfo.Text;

/// <summary>Writes and reads the entries of points, of which a choice's is the index of its label.</summary>
/// <param name="catalogues">For each variable; null for a number.</param>
internal sealed class PointLabels(Catalogue?[] catalogues)
{
    public static PointLabels None { get; } = new([]);

    public bool Any { get; } = Array.Exists(catalogues, catalogue => catalogue is not null);

    /// <summary>The places of the choices.</summary>
    public IEnumerable<int> Places => Enumerable.Range(0, catalogues.Length).Where(i => catalogues[i] is not null);

    public Catalogue? this[int place] => place >= 0 && place < catalogues.Length ? catalogues[place] : null;

    public static PointLabels Of(IEnumerable<AllowedValues?>? allowed) =>
        new([.. (allowed ?? []).Select(values => values?.Catalogue)]);

    public static PointLabels Of(IEnumerable<string> names, IReadOnlyDictionary<string, Catalogue>? choices) =>
        new([.. names.Select(name => choices?.GetValueOrDefault(name))]);

    /// <summary>The choices by their variables' names; null if there are none.</summary>
    public Dictionary<string, Catalogue>? ByName(string[] names) =>
        Any ? Places.ToDictionary(i => names[i], i => catalogues[i]!) : null;

    /// <summary>Null unless the value stands for a label.</summary>
    public string? Label(int place, double value) =>
        this[place]?.Labels is { } labels && double.IsInteger(value) && value >= 0 && value < labels.Length
            ? labels[(int)value]
            : null;

    /// <summary>The label, or else the number as the caller writes it.</summary>
    public string Show(int place, double value, Func<double, string>? format = null) =>
        Label(place, value) ?? (format is null ? NumberText.Format(value) : format(value));

    /// <summary>A point as a program gets it. A label with a blank or a quote is quoted, as in a CSV file.</summary>
    public string Line(double[] x) => string.Join(' ', x.Select((value, i) =>
        Label(i, value) is not { } label ? NumberText.Format(value)
        : label.Any(letter => char.IsWhiteSpace(letter) || letter == '"') ? $"\"{label.Replace("\"", "\"\"")}\""
        : label)) + "\n";

    /// <summary>One entry of a point, from a table's cell.</summary>
    /// <exception cref="ArgumentException">It is no finite number, or none of the labels.</exception>
    public double Read(int place, TextTable table, TextRow row, int column, TextRow header)
    {
        if (this[place] is not { Labels: var labels } catalogue) return table.Finite(row, column, header);
        string cell = row[column];
        int index = Array.IndexOf(labels, cell);
        if (index < 0 && cell is ['\'', .. var protectedText]) index = Array.IndexOf(labels, protectedText);
        if (index >= 0) return index;

        // A spreadsheet saves the label 0603 as 603.
        return NumberText.TryParse(cell, out double number)
            && labels.Index().Where(label => NumberText.TryParse(label.Item, out double own) && own == number)
                .ToArray() is [var only]
            ? only.Index
            : throw table.Fault(row, catalogue.Unknown(cell, header[column]));
    }
}
