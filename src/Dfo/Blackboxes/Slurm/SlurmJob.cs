namespace Dfo.Blackboxes.Slurm;

/// <summary>A submitted job, with its cluster if the user's options chose one.</summary>
internal sealed record SlurmJob(string Id, string? Cluster);

/// <summary>What Slurm says of a job.</summary>
internal sealed record JobState(string Name, string Reason = "")
{
    /// <summary>Slurm no longer knows the job, which happens some minutes (MinJobAge) after its end.</summary>
    public static readonly JobState Forgotten = new("unknown to Slurm");

    /// <summary>The cluster took the job away, whatever the program printed on its way out.</summary>
    public bool IsLost => Name is "CANCELLED" or "NODE_FAIL" or "PREEMPTED" or "BOOT_FAIL" or "DEADLINE";

    /// <summary>In a federation, the state on a cluster that has left the job to a sibling.</summary>
    public bool IsRevoked => Name == "REVOKED";

    /// <summary>Of several states of one job, the one with the greatest weight counts.</summary>
    public int Weight => this == Forgotten ? 0 : IsRevoked ? 1 : IsFinal ? 2 : 3;

    /// <summary>The final states in squeue(1). Any other, also one of a later Slurm, is still under way.</summary>
    public bool IsFinal =>
        IsLost || Name is "COMPLETED" or "FAILED" or "TIMEOUT" or "OUT_OF_MEMORY" || Name == Forgotten.Name;
}
