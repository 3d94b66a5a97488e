namespace Dfo.Blackboxes.Processes;

/// <summary>A program with everything that it started. Whatever is left of it ends when our own process does.</summary>
internal interface IProcessTree : IDisposable
{
    /// <summary>Ends it all, gently first where the system has a way.</summary>
    Task EndAsync();
}
