namespace Dfo.Blackboxes;

/// <summary>Where an external program runs.</summary>
public enum Launcher
{
    /// <summary>As a process on this machine.</summary>
    Local,

    /// <summary>As a Slurm batch job for each evaluation. The nodes must see the work directory.</summary>
    Slurm,
}
