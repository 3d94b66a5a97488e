namespace Dfo.Testing;

/// <summary>Finds the clone that the tests were built in, and the reference data beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Shared => Path.GetFullPath(Path.Combine(Root, "..", "shared"));

    public static string Reference(string file) => Path.Combine(Shared, "reference", file);

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder != null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Dfo.sln"))) return folder.FullName;
        }

        throw new DirectoryNotFoundException($"No Dfo.sln above {AppContext.BaseDirectory}.");
    }
}
