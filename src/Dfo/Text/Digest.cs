using System.Security.Cryptography;
using System.Text;

namespace Dfo.Text;

/// <summary>A short text that tells one content from another. Histories store it, so it never changes.</summary>
internal static class Digest
{
    public static string Of(ReadOnlySpan<byte> bytes) => Shortened(SHA256.HashData(bytes));

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    /// <summary>Null if the file cannot be read. A pipe or a device has no length, and is not opened.</summary>
    public static string? OfFile(string path)
    {
        try
        {
            var target = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
            if (target.Length == 0) return Of("");
            using var file = target.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return Shortened(SHA256.HashData(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string Shortened(byte[] hash) => Convert.ToHexStringLower(hash)[..12];
}
