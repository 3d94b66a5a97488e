using Dfo.Blackboxes;
using Dfo.Cli.Input;

namespace Dfo.Cli.Flags;

/// <summary>A fit as the user described it, with where its data came from.</summary>
internal sealed record UserFit(FitOptions Options)
{
    public string? Source { get; init; }

    public DataFile? Data { get; init; }

    public double[]? Along { get; init; }

    public (int, int)? Columns { get; init; }

    public Measurements? Measurements { get; init; }

    /// <summary>Asks the program for a prediction for each row of the data, if there are data.</summary>
    public ExternalProgramOptions AskOf(ExternalProgramOptions program) => Data is null
        ? program
        : ProgramFlags.WithPrediction(program, Data.Lines.Count, Along, Columns, [.. Data.Skipped]);
}
