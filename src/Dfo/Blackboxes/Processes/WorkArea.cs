using System.Globalization;
using System.Security.Cryptography;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// A run's working directories. They share one folder that no other run uses, made when it is first needed.
/// </summary>
internal sealed class WorkArea
{
    private readonly string root;
    private readonly string[] copies;
    private readonly bool isPrivate;

    // A name is never used twice, since a stray job may still look for its folder.
    private readonly Dictionary<string, int> uses = [];

    /// <param name="baseDirectory">Where relative paths start.</param>
    /// <param name="workDirectory">Where the run's folder is made; null for the temporary folder.</param>
    /// <param name="copied">What each working directory gets a copy of.</param>
    public WorkArea(string baseDirectory, string? workDirectory, IEnumerable<string> copied)
    {
        BaseDirectory = Path.GetFullPath(baseDirectory);
        if (!Directory.Exists(BaseDirectory)) throw new ArgumentException($"There is no folder {BaseDirectory}.");
        isPrivate = workDirectory is null;

        string parent = workDirectory is null ? Path.GetTempPath() : Resolve(workDirectory);
        if (File.Exists(parent)) throw new ArgumentException($"The work directory {parent} is a file.");
        string tag = RandomNumberGenerator.GetHexString(8, lowercase: true);
        root = Path.Combine(
            parent, string.Create(CultureInfo.InvariantCulture, $"dfo-{DateTime.Now:yyyyMMdd-HHmmss}-{tag}"));

        copies = [.. copied.Select(path => Path.TrimEndingDirectorySeparator(Resolve(path)))];
        foreach (string copy in copies)
        {
            if (!Path.Exists(copy)) throw new ArgumentException($"There is no file or folder {copy} to copy.");
            if (root.StartsWith(copy + Path.DirectorySeparatorChar, StringComparison.Ordinal))
                throw new ArgumentException($"The folder {copy} cannot be copied into a work directory inside itself.");
        }
    }

    public string BaseDirectory { get; }

    /// <summary>What each working directory gets a copy of.</summary>
    public IReadOnlyList<string> Copied => copies;

    /// <summary>Where the programs start: the base directory, or one that lies in the run's folder.</summary>
    public string Surroundings => InPlace ? BaseDirectory : root;

    public bool InPlace { get; init; }

    /// <summary>The run's folder, once something in it is kept.</summary>
    public string? Kept { get; private set; }

    public bool KeepsAll { get; set; }

    /// <summary>Whether a relative path leads to a place inside the folder that it starts from.</summary>
    public static bool StaysInside(string path) =>
        path.Length > 0 && !Path.IsPathRooted(path) && !path.Split('/', '\\').Contains("..");

    public static void Tidy(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A value that was paid for must not be lost over housekeeping.
        }
    }

    public string Resolve(string path) => Path.GetFullPath(path, BaseDirectory);

    /// <summary>Whether each working directory has its own copy at this relative path.</summary>
    public bool Copies(string path) =>
        copies.Select(Path.GetFileName).Contains(path.Split('/', '\\').FirstOrDefault(part => part != "."));

    /// <summary>Makes a new working directory, such as 37, or 37.2 for a second try.</summary>
    public string NewFolder(string name)
    {
        string folder;
        lock (uses)
        {
            if (isPrivate && !OperatingSystem.IsWindows())
            {
                Directory.CreateDirectory(
                    root, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            }

            int count = uses[name] = uses.GetValueOrDefault(name) + 1;
            Directory.CreateDirectory(folder = Path.Combine(root, count == 1 ? name : $"{name}.{count}"));
        }

        foreach (string source in copies) Copy(source, folder);
        return folder;
    }

    public Launch Launch(string folder, Trial trial, Word[][] steps) =>
        new(steps, folder, InPlace ? BaseDirectory : folder, new Dictionary<string, string?>(
            trial.Case is null ? [] : [new("DFO_CASE", trial.Case)])
        {
            ["DFO_EVALUATION"] = trial.Number.ToString(CultureInfo.InvariantCulture),
            ["DFO_WORKER"] = trial.Worker.ToString(CultureInfo.InvariantCulture),
            ["DFO_BASE_DIR"] = BaseDirectory,
            ["DFO_WORK_DIR"] = folder,
        });

    /// <summary>Keeps the directory, with the end of the program's output, or removes it.</summary>
    public void Release(Launch launch, bool failed) => Tidy(() =>
    {
        if (!failed && !KeepsAll)
        {
            Directory.Delete(launch.Folder, recursive: true);
            return;
        }

        // The folder of a job that was collected from an earlier run lies in that run's.
        Kept = Kept == root ? root : Path.GetDirectoryName(launch.Folder);
        foreach (var (name, tail) in launch.Logs)
        {
            string path = Path.Combine(launch.Folder, name);
            if (!File.Exists(path)) File.WriteAllText(path, tail.Text);
        }
    });

    public void RemoveIfEmpty() => Tidy(() => Directory.Delete(root));

    public void RemoveIfEmpty(string earlierRun)
    {
        if (earlierRun != root) Tidy(() => Directory.Delete(earlierRun));
    }

    private static void Copy(string source, string folder)
    {
        string target = Path.Combine(folder, Path.GetFileName(source));
        if (!Directory.Exists(source))
        {
            File.Copy(source, target, overwrite: true);
            return;
        }

        Directory.CreateDirectory(target);
        foreach (string entry in Directory.EnumerateFileSystemEntries(source)) Copy(entry, target);
    }
}
