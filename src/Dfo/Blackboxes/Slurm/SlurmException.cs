namespace Dfo.Blackboxes.Slurm;

/// <summary>A Slurm command failed.</summary>
internal sealed class SlurmException(string message) : IOException(message)
{
    // The controller answered, and took nothing: a closed partition, a full queue (MaxJobCount), a limit on submitted
    // jobs (AssocGrpSubmitJobsLimit, QOSMaxSubmitJobPerUserLimit and their kin), or too many requests.
    private static readonly string[] PassingRefusals =
        ["inactive or drain", "temporarily", "MaxJobCount", "MaxSubmit", "SubmitJob", "rate limit", "backoff"];

    private static readonly string[] BrokenContacts =
        ["timed out", "Unable to contact", "Zero Bytes", "backup", "standby", "Communication", "Connection re"];

    /// <summary>Whether waiting may help.</summary>
    public bool MayPass => Says(PassingRefusals) || Says(BrokenContacts);

    /// <summary>Whether the controller may have acted on the request all the same.</summary>
    public bool MayHaveActed =>
        Says(BrokenContacts) || !Message.Contains("submission failed", StringComparison.Ordinal);

    private bool Says(string[] signs) =>
        Array.Exists(signs, sign => Message.Contains(sign, StringComparison.OrdinalIgnoreCase));
}
