using System.Text;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Trials.History;

/// <summary>
/// Keeps other runs from a history. The system frees the lock when its process dies. It is a file of its own, so that
/// readers need none, and it holds some of the disk in reserve for the values in flight when the rest is full.
/// </summary>
/// <remarks>
/// On some network disks a lock holds on one node only. So the file starts with the host's name and a count, which
/// rises while the run lives.
/// </remarks>
internal sealed class HistoryLock : IDisposable
{
    private const int SignLength = 300;
    private const string Opening = "host ";

    private static readonly TimeSpan Pulse = TimeSpan.FromSeconds(3);

    // The clocks of two nodes may differ by a little, but a file this old has surely been left behind.
    private static readonly TimeSpan Abandoned = TimeSpan.FromMinutes(10);

    private readonly FileStream file;
    private readonly Timer pulse;
    private bool mayReserve = true;
    private long beats;

    /// <exception cref="ArgumentException">Another run holds the lock.</exception>
    public HistoryLock(string history, ILogger? logger = null)
    {
        string path = history + ".dfo.lock";
        if (SignIn(path) is [var host, _] sign && host != Environment.MachineName)
        {
            if (IsAlive(path, sign))
                throw new ArgumentException($"The history {history} is in use by a run on {Excerpt.OneLine(host)}.");
            logger?.LockTakenOver(history, Excerpt.OneLine(host));
        }

        try
        {
            file = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new ArgumentException($"The history {history} is in use by another run.", error);
        }

        file.Position = SignLength;
        Sign();
        pulse = new Timer(_ => Sign(), null, Pulse, Pulse);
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
        file.SetLength(Math.Min(file.Length, SignLength));
    }

    public void Dispose()
    {
        pulse.Dispose();
        lock (file) file.Dispose();
    }

    /// <summary>The host and its count; null if the file has none, or a lock that works keeps us out.</summary>
    private static string[]? SignIn(string path)
    {
        try
        {
            using var file = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            byte[] bytes = new byte[SignLength];
            string text = Encoding.UTF8.GetString(bytes, 0, file.Read(bytes));
            return text.StartsWith(Opening, StringComparison.Ordinal) ? text[Opening.Length..].Split('\n', 2) : null;
        }
        catch (Exception error) when (DurableFile.IsFault(error))
        {
            return null;
        }
    }

    /// <summary>The file is opened anew each time, which makes a network disk ask its server.</summary>
    private static bool IsAlive(string path, string[] sign)
    {
        if (DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > Abandoned) return false;
        for (var waited = TimeSpan.Zero; waited < 3 * Pulse; waited += Pulse / 10)
        {
            Thread.Sleep(Pulse / 10);
            if (SignIn(path) is not { } later) return false;
            if (!later.SequenceEqual(sign)) return true;
        }

        return false;
    }

    private void Sign()
    {
        try
        {
            lock (file)
            {
                if (!file.CanWrite) return;
                string sign = $"{Opening}{Environment.MachineName}\n{++beats}\n".PadRight(SignLength);
                RandomAccess.Write(file.SafeFileHandle, Encoding.UTF8.GetBytes(sign).AsSpan(0, SignLength), 0);
                RandomAccess.FlushToDisk(file.SafeFileHandle);
            }
        }
        catch (Exception error) when (DurableFile.IsFault(error) || error is ArgumentOutOfRangeException)
        {
            // The disk is full, which the history's own writes will report.
        }
    }
}
