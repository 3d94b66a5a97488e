namespace Dfo.Blackboxes;

/// <summary>How an external program receives points and answers with values.</summary>
public enum Protocol
{
    /// <summary>
    /// One process per evaluation. The path of a file with the point, space-separated, is appended to the command, and
    /// the value is the last non-empty line of standard output.
    /// </summary>
    File,

    /// <summary>
    /// One process per worker stays alive, reads one space-separated point per line and answers one line each.
    /// </summary>
    Lines,
}
