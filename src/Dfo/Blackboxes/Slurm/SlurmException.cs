using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Slurm;

/// <summary>
/// A Slurm command failed. Its cause is known only by Slurm's whole messages, since a single word such as standby may
/// also be the name of a partition.
/// </summary>
internal sealed partial class SlurmException(string message) : IOException(message)
{
    private const string Start = @"(?:^|: |\| )(?:", End = @")\.?(?:$| \||[,;:] )";

    /// <summary>Whether waiting may help.</summary>
    public bool MayPass => PassingRefusal().IsMatch(Message) || BrokenContact().IsMatch(Message);

    /// <summary>Whether the controller may have acted on the request all the same.</summary>
    public bool MayHaveActed =>
        BrokenContact().IsMatch(Message) || !Message.Contains("submission failed", StringComparison.Ordinal);

    // The controller answered, and took nothing: a closed partition, a full queue, a limit on submitted jobs, or too
    // many requests.
    [GeneratedRegex(Start + @"Required partition not available \(inactive or drain\)|Resource temporarily unavailable"
        + "|Slurm temporarily unable to accept job|Unable to create job record|MaxJobCount limit reached"
        + @"|(?:Assoc|QOS)(?:Grp|Max)SubmitJob\w*Limit|MaxSubmitJobsPerAccount|(?:RPC r|R)ate limit exceeded" + End)]
    private static partial Regex PassingRefusal();

    [GeneratedRegex(Start + @"Unable to contact slurm controller(?: \(\w+ failure\))?|Unexpected missing socket error"
        + "|Socket timed out on send/recv operation|Zero Bytes were transmitted or received"
        + "|Communication (?:connection|shutdown) failure|Message (?:send|receive) failure"
        + "|Slurm backup controller in standby mode|Controller is in standby mode"
        + "|Connection (?:refused|reset by peer|timed out(?: establishing| writing| reading)?)"
        + "|Process is shutting down and closing all communications" + End + @"|^\w+ timed out after ")]
    private static partial Regex BrokenContact();
}
