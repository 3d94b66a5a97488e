namespace Dfo.Testing;

/// <summary>A folder for one test's files. Its name has a space, as users' folders do.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("dfo test ").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    /// <summary>Writes the file and returns its path.</summary>
    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
