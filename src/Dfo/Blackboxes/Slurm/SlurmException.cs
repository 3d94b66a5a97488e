namespace Dfo.Blackboxes.Slurm;

/// <summary>A Slurm command failed.</summary>
internal sealed class SlurmException(string message) : IOException(message)
{
    private static readonly string[] PassingTroubles =
        ["timed out", "Unable to contact", "temporarily", "MaxSubmit", "Zero Bytes", "backup"];

    /// <summary>Whether waiting may help: the controller is busy or restarting, or the user's queue is full.</summary>
    public bool MayPass =>
        Array.Exists(PassingTroubles, trouble => Message.Contains(trouble, StringComparison.OrdinalIgnoreCase));
}
