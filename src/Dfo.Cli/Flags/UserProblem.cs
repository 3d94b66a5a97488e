using System.Text.RegularExpressions;
using Dfo.Blackboxes;
using Dfo.Cli.Input;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>The problem that the user described, ready to evaluate. Disposing it ends its programs.</summary>
internal sealed partial record UserProblem(
    IBlackbox Blackbox, string ObjectiveName, ProblemDescription Description, bool Maximize) : IAsyncDisposable
{
    private const string FolderAdvice =
        "(Each evaluation has its own folder. For files from here, give --copy PATH or --in-place.)";

    public double[] Start => Description.Start!;

    public string[] Names => Description.Names!;

    /// <summary>Where the working directories of failed evaluations are, if any.</summary>
    public string? KeptDirectory => (Blackbox as ExternalProgram)?.KeptDirectory;

    /// <summary>The options that state the problem, to which a command adds how to solve it.</summary>
    public MinimizeOptions MinimizeOptions => new()
    {
        ObjectiveName = ObjectiveName,
        Names = Names,
        Lower = Description.Lower,
        Upper = Description.Upper,
        Linear = Description.Linear,
        Scale = Description.Scale,
        Logarithmic = Description.Logarithmic,
        Maximize = Maximize,
    };

    /// <summary>
    /// The same for a check, which measures a logarithmic variable relative to its size at the point.
    /// </summary>
    public CheckOptions CheckOptions => new()
    {
        Lower = Description.Lower,
        Upper = Description.Upper,
        Linear = Description.Linear,
        Scale = [.. Start.Select((x, i) => GivenScale(i) * (Description.Logarithmic?[i] == true ? x : 1))],
    };

    public ValueTask DisposeAsync() => (Blackbox as IAsyncDisposable)?.DisposeAsync() ?? ValueTask.CompletedTask;

    /// <summary>Why a run failed, with advice for the commonest mistake in wrapping a program.</summary>
    public string Explain(string failure) => KeptDirectory is not null && MissingFile().IsMatch(failure)
        ? $"{Excerpt.OneLine(failure)} {FolderAdvice}"
        : Excerpt.OneLine(failure);

    private double GivenScale(int i) => Description.Scale?[i] is { } given && !double.IsNaN(given) ? given : 1;

    [GeneratedRegex("stderr: .*(no such file|not found|not exist|no module named|cannot open|can't open)",
        RegexOptions.IgnoreCase)]
    private static partial Regex MissingFile();
}
