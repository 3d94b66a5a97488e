namespace Dfo.Trials.History;

/// <summary>
/// Keeps other runs from a history. The system frees the lock when its process dies. It is a file of its own, so that
/// readers need none, and it holds some of the disk in reserve for the values in flight when the rest is full.
/// </summary>
internal sealed class HistoryLock : IDisposable
{
    private readonly FileStream file;
    private bool mayReserve = true;

    /// <exception cref="ArgumentException">Another run holds the lock.</exception>
    public HistoryLock(string history)
    {
        string path = history + ".dfo.lock";
        try
        {
            file = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new ArgumentException($"The history {history} is in use by another run.", error);
        }
    }

    /// <summary>.NET is silent where a file system has no locks, so try to take this one a second time.</summary>
    public bool KeepsOthersOut()
    {
        try
        {
            new FileStream(file.Name, FileMode.Open, FileAccess.Write, FileShare.None, 0).Dispose();
            return false;
        }
        catch (Exception error) when (DurableFile.IsFault(error))
        {
            return true;
        }
    }

    public void Reserve(int bytes)
    {
        if (!mayReserve || file.Position >= bytes) return;
        try
        {
            // Zeros would take no room on a disk that compresses.
            byte[] filling = new byte[2 * bytes - file.Position];
            new Random(0).NextBytes(filling);
            DurableFile.Write(file, filling);
        }
        catch (IOException)
        {
            mayReserve = false;
        }
    }

    public void ReleaseReserve()
    {
        mayReserve = false;
        file.SetLength(0);
    }

    public void Dispose() => file.Dispose();
}
