using Dfo.Goals;
using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>Reads a history, also while a run writes it, after a crash, or as a spreadsheet saved it again.</summary>
internal sealed class HistoryReader
{
    // Enough to tell a column of numbers from one of remarks.
    private const int SampleRows = 50;

    private readonly HistoryText text;
    private readonly TextTable table;
    private readonly TextRow header;
    private int[] worded = [];
    private readonly int number, phase, status, value, violation, failure;

    private HistoryReader(HistoryText text)
    {
        (this.text, table, header) = (text, text.Table, HistoryFormat.Unescape(text.Header));
        number = header.Find(HistoryFormat.Evaluation);
        phase = header.Find(HistoryFormat.Phase);
        status = header.Find(HistoryFormat.Status);
        value = header.Find(HistoryFormat.Value);
        violation = header.Find(HistoryFormat.Violation);
        failure = header.Find(HistoryFormat.Failure);
    }

    /// <summary>
    /// A last row that was cut short is left out. Rows that had to be kept beside the file are included.
    /// </summary>
    /// <exception cref="ArgumentException">The file is not a history, or is damaged at the line named.</exception>
    public static StoredHistory Read(string path, HistoryColumns? expected = null)
    {
        // The notes come first, so that a result is never shown beside fewer rows than it rests on.
        var notes = HistoryNotes.Read(path);
        return Spare.AddTo(Parse(HistoryText.Read(path) ?? throw NoHistory(path), notes, expected), path);
    }

    public static StoredHistory Parse(string text, string source, HistoryNotes? notes) =>
        Parse(HistoryText.Of(text, source) ?? throw NoHistory(source), notes);

    /// <summary>If the columns are the expected ones, they come in that order, however they were moved.</summary>
    public static StoredHistory Parse(HistoryText text, HistoryNotes? notes, HistoryColumns? expected = null) =>
        new HistoryReader(text).Read(notes, expected);

    private static ArgumentException NoHistory(string source) =>
        new($"{source} is not a history: no row names the columns evaluation, phase, status and f.");

    private StoredHistory Read(HistoryNotes? notes, HistoryColumns? expected)
    {
        using var rows = WholeRows().GetEnumerator();
        List<TextRow> sample = [];
        while (sample.Count < SampleRows && rows.MoveNext()) sample.Add(rows.Current);

        if (notes is not null && Places(notes.Names).Contains(-1)) notes = null;
        var columns = Columns(sample, notes, expected);
        int[] variables = Places(columns.Names);
        columns = columns with { Labels = Labels(columns.Names, notes, expected, All) };

        // A list keeps its length within a case, but the experiments of a fit differ in their rows.
        int caseColumn = columns.Names is [.., CaseTable.Column] && columns.Labels[variables.Length - 1] is not null
            ? variables[^1]
            : -1;
        Dictionary<string, OutputCells?> outputs = [];
        var points = new SortedDictionary<int, EvaluatedPoint>();
        List<int> order = [];
        sample.ForEach(Add);
        while (rows.MoveNext()) Add(rows.Current);
        table.ConfirmDecimalMark();
        return new StoredHistory(columns, [.. points.Values], notes) { Order = order };

        IEnumerable<TextRow> All()
        {
            while (rows.MoveNext()) sample.Add(rows.Current);
            return sample;
        }

        void Add(TextRow row)
        {
            if (!outputs.TryGetValue(row[caseColumn], out var cells) && columns.Outputs is { } names)
                outputs[row[caseColumn]] = cells =
                    new(table, header, [.. OutputPlaces(names).Select(at => new[] { at })]);
            var point = Point(row, variables, columns.Labels, cells);
            if (points.TryAdd(point.Number, point)) order.Add(point.Number);
            else if (!HistoryFormat.Row(point, columns).SequenceEqual(HistoryFormat.Row(points[point.Number], columns)))
                throw table.Fault(row, $"evaluation {point.Number} stands twice, with different contents.");
        }
    }

    /// <summary>
    /// The labels of the notes or else the expected ones, and without either those that the rows show.
    /// </summary>
    private PointLabels Labels(
        string[] names, HistoryNotes? notes, HistoryColumns? expected, Func<IEnumerable<TextRow>> rows) =>
        notes is not null ? PointLabels.Of(names, notes.Choices)
        : expected is not null ? PointLabels.Of(names, expected.Labels.ByName(expected.Names))
        : new([.. Places(names).Select(column => worded.Contains(column)
            ? new Catalogue([.. rows().Select(row => HistoryFormat.Unescape(row[column])).Distinct()], [])
            : null)]);

    private IEnumerable<TextRow> WholeRows()
    {
        TextRow? last = null, model = null;
        foreach (var row in text.Rows.Where(row => !HistoryText.IsHeader(row)))
        {
            if (last is not null) yield return last;
            if (last is not null && IsStatus(last, HistoryFormat.Succeeded)) model = last;
            last = row;
        }

        if (last is not null && !IsCutShort(last, model)) yield return last;
    }

    /// <summary>A number that lost digits still reads as one, so only what follows it shows that it is whole.</summary>
    private bool IsCutShort(TextRow last, TextRow? model)
    {
        int width = failure > value ? failure + 1 : header.Cells.Length;
        if (!text.EndsWithNewline())
            return last.Width < width || failure < 0 || !IsStatus(last, HistoryFormat.Succeeded);

        // Some programs leave out the empty last cell, so an earlier row shows how wide a whole one is.
        return last.Width < Math.Min(width, model?.Width ?? width - 1);
    }

    private int[] Places(string[] names) => Find(names.Select(HistoryColumns.Title));

    private int[] OutputPlaces(string[] outputs) => Find(outputs.Select(HistoryColumns.OutputTitle));

    private int[] Find(IEnumerable<string> titles)
    {
        var exact = header.Cells.Index().DistinctBy(cell => cell.Item)
            .ToDictionary(cell => cell.Item, cell => cell.Index);
        return [.. titles.Select(title => exact.TryGetValue(title, out int place) ? place : header.Find(title))];
    }

    /// <summary>
    /// The columns of the expected run if it has them all, else those of the notes, else what the file shows.
    /// </summary>
    private HistoryColumns Columns(List<TextRow> sample, HistoryNotes? notes, HistoryColumns? expected)
    {
        bool hasOutputs = violation >= 0 && !(notes?.Names ?? expected?.Names ?? []).Contains(header[violation]);
        int[] own = [number, phase, status, value, failure, hasOutputs ? violation : -1];

        // Labels stand among the variables, in every row.
        worded = expected is not null ? Places([.. expected.Labels.Places.Select(i => expected.Names[i])])
            : !hasOutputs ? []
            : [.. Enumerable.Range(0, violation).Where(column => column > value
                && sample.TrueForAll(row => row[column] != "")
                && sample.Exists(row => !TextTable.IsNumber(row[column])))];

        // A column that a person added holds remarks. An output's is empty for as long as every evaluation fails.
        int[] data = [.. Enumerable.Range(0, header.Cells.Length).Except(own).Where(column => header[column].Length > 0
            && (sample.Count == 0 || worded.Contains(column) || HistoryColumns.IsList(header[column])
                || (hasOutputs && column > violation && column < failure)
                || sample.Exists(row => TextTable.IsNumber(row[column]))))];
        if (notes is null && hasOutputs && expected is { Outputs: { } all }
            && Places(expected.Names).Concat(OutputPlaces(all)).Order().SequenceEqual(data))
            return expected;
        int[] known = notes is not null
            ? Places(notes.Names)
            : [.. data.Where(column => !hasOutputs || column < violation)];
        if (known.Length == 0) throw table.Fault(header, "no column holds a variable.");
        string[] names = notes?.Names ?? (HasAll(expected?.Names, Places, known) ? expected!.Names : NamesAt(known));
        if (!hasOutputs) return new(names);

        int[] rest = notes?.Outputs is { } noted && OutputPlaces(noted) is var places && !places.Contains(-1)
            ? places
            : [.. data.Except(known)];
        return new(names, HasAll(expected?.Outputs, OutputPlaces, rest) ? expected!.Outputs : NamesAt(rest));

        static bool HasAll(string[]? wanted, Func<string[], int[]> find, int[] found) =>
            wanted is not null && find(wanted).Order().SequenceEqual(found.Order());
    }

    private string[] NamesAt(int[] places) => [.. places.Select(place => HistoryColumns.NameOf(header[place]))];

    private EvaluatedPoint Point(TextRow row, int[] variables, PointLabels labels, OutputCells? outputs)
    {
        double number = Finite(row, this.number);
        if (!double.IsInteger(number) || number is < 1 or > 1e9)
            throw table.Fault(row, $"the evaluation {Excerpt.Quote(row[this.number])} is not a count from 1.");
        if (!row[this.phase].All(char.IsLetter) || !Enum.TryParse(row[this.phase], ignoreCase: true, out Phase phase))
            throw table.Fault(row, $"there is no phase {Excerpt.Quote(row[this.phase])}.");
        bool succeeded = IsStatus(row, HistoryFormat.Succeeded);
        if (!succeeded && !IsStatus(row, HistoryFormat.Failed))
            throw table.Fault(row, $"the status {Excerpt.Quote(row[status])} is neither ok nor failed.");

        var outcome = succeeded ? Outcome.Of(Finite(row, value)) : Outcome.Failed(HistoryFormat.Unescape(row[failure]));
        if (outputs?.In(row) is { } given) outcome = given.Judged(outcome.Value, outcome.Failure);
        else if (outputs is not null && succeeded)
            throw table.Fault(row, "the status is ok, but there are no outputs.");
        double[] x = [.. variables.Select((column, i) => labels.Read(i, table, row, column, header))];
        return new((int)number, phase, x, outcome)
        {
            StoredViolation = outputs is not null && succeeded ? Finite(row, violation) : 0,
        };
    }

    private bool IsStatus(TextRow row, string status) =>
        row[this.status].Equals(status, StringComparison.OrdinalIgnoreCase);

    private double Finite(TextRow row, int column) => table.Finite(row, column, header);
}
