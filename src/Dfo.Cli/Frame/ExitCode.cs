namespace Dfo.Cli.Frame;

/// <summary>What the tool tells the shell.</summary>
internal static class ExitCode
{
    /// <summary>There is a result, also at the end of the budget.</summary>
    public const int Result = 0;

    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}
