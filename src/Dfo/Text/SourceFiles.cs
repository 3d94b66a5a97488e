namespace Dfo.Text;

/// <summary>The files that decide a program's values, by which a resumed run sees that it has changed.</summary>
/// <param name="Paths">The files and folders that it reads, each under the name that the user knows it by.</param>
/// <param name="Templates">The name of each template, and the fingerprint that stands in the program's name.</param>
internal sealed record SourceFiles((string Name, string Path)[] Paths, (string Name, string Fingerprint)[] Templates)
{
    // A folder that holds a whole installation is not worth reading through.
    private const int MostFiles = 10_000;

    private static readonly EnumerationOptions Below = new() { RecurseSubdirectories = true, MaxRecursionDepth = 20 };

    /// <summary>The digest of each file that can be read, as it is now.</summary>
    public Dictionary<string, string> Digests()
    {
        Dictionary<string, string> digests = [];
        foreach (var (name, path) in Paths.SelectMany(FilesOf).Take(MostFiles))
        {
            if (Digest.OfFile(path) is { } digest) digests.TryAdd(name, digest);
        }

        return digests;
    }

    private static IEnumerable<(string Name, string Path)> FilesOf((string Name, string Path) source) =>
        !Directory.Exists(source.Path) ? [source] : Directory.EnumerateFiles(source.Path, "*", Below)
            .Select(file => ($"{source.Name}/{Path.GetRelativePath(source.Path, file).Replace('\\', '/')}", file))
            .Where(file => !file.Item1.Contains("/__pycache__/", StringComparison.Ordinal));
}
