namespace Dfo.Cli.Input;

/// <summary>What a problem file says, whether it is Dfo's or NOMAD's. Typed flags override all of it.</summary>
/// <param name="Folder">Where its relative paths start.</param>
/// <param name="Steps">The programs to run in turn, each with its arguments; empty if it names none.</param>
/// <param name="Settings">Each flag's value, by the flag's name.</param>
/// <param name="Description">The variables.</param>
internal sealed record StatedProblem(
    string Folder, string[][] Steps, IReadOnlyDictionary<string, object> Settings, ProblemDescription Description)
{
    /// <summary>Whether the command is a list of steps, to which nothing is appended, even if there is one.</summary>
    public bool HasSteps { get; init; }

    public bool IsFit { get; init; }
}
