using System.Security.Cryptography;
using System.Text;

namespace Dfo.Text;

/// <summary>A short text that tells one content from another. Histories store it, so it never changes.</summary>
internal static class Digest
{
    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..12];

    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));
}
