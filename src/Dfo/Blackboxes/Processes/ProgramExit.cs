using System.Globalization;
using Dfo.Text;

namespace Dfo.Blackboxes.Processes;

/// <summary>How a program's run ended, in words that follow its command.</summary>
internal sealed record ProgramExit(bool Succeeded, string Words)
{
    /// <summary>The step that failed, counted from 0, if that is known.</summary>
    public int? Step { get; init; }

    public static ProgramExit With(int code) =>
        new(code == 0, string.Create(CultureInfo.InvariantCulture, $"ended with exit code {code}"));

    public static ProgramExit After(TimeSpan timeout) =>
        new(false, $"timed out after {NumberText.Format(timeout.TotalSeconds)} s");
}
