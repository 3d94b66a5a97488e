using Dfo.Blackboxes;
using Dfo.Cli.Input;
using Dfo.Cli.Input.Data;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>A fit as the user described it, with where its data came from.</summary>
internal sealed record UserFit(FitOptions Options)
{
    public string? Source { get; init; }

    public DataFile? Data { get; init; }

    public double[]? Along { get; init; }

    public (int, int)? Columns { get; init; }

    public Measurements? Measurements { get; init; }

    /// <summary>Where each case has its own data, the fit of each by its label.</summary>
    public OrderedDictionary<string, UserFit>? Experiments { get; private init; }

    /// <summary>The title of each column of dates or clock times, with the one that its seconds count from.</summary>
    public IReadOnlyDictionary<string, string> Times { get; init; } = new Dictionary<string, string>();

    /// <summary>Says how those columns were read; null if there are none.</summary>
    public string? Remark => Times.Count == 0 ? null : string.Join(' ', Times.Select(
        time => $"{Excerpt.Quote(time.Key)} is read as seconds since its first row, {time.Value}."));

    /// <summary>The time from which one of the options' columns counts; null if it holds no times.</summary>
    public string? OriginOf(string key) => key.StartsWith(Input.Measurements.GridPrefix, StringComparison.Ordinal)
        ? Times.GetValueOrDefault(key[Input.Measurements.GridPrefix.Length..])
        : Data?.OriginOf(key);

    /// <summary>Asks the program for a prediction for each row of the data, if there are data.</summary>
    public ExternalProgramOptions AskOf(ExternalProgramOptions program) =>
        Experiments?.ToDictionary(one => one.Key, one => one.Value.AskOf(program).Outputs!) is { } each
            ? program with { Outputs = each.Values.First(), OutputsByCase = each }
        : Data is null ? program
        : ProgramFlags.WithPrediction(program, Data.Lines.Count, Along, Columns, [.. Data.Skipped]);

    /// <summary>One fit of several experiments, whose rows follow each other.</summary>
    public static UserFit Of(OrderedDictionary<string, UserFit> experiments)
    {
        var (first, data) = (experiments.GetAt(0).Value, experiments.Values.Select(one => one.Measurements!).ToList());
        return new(first.Options with { Measured = null, Sigma = null, Columns = null })
        {
            Experiments = experiments,
            Times = experiments.SelectMany(one =>
                one.Value.Times.Select(time => ($"{time.Key} in {one.Key}", time.Value)))
                .ToDictionary(),
            Measurements = new(Join(one => one.Measured), data[0].Sigma is null ? null : Join(one => one.Sigma!))
            {
                Lines = Join(one => one.Lines!),
                Along = data[0].Along is var (name, _) ? (name, Join(one => one.Along!.Value.Values)) : null,
                Experiments = [.. experiments.SelectMany(one => one.Value.Data!.Lines.Select(_ => one.Key))],
            },
        };

        T[] Join<T>(Func<Measurements, IEnumerable<T>> column) => [.. data.SelectMany(column)];
    }
}
