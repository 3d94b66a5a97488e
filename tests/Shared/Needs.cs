namespace Dfo.Testing;

/// <summary>What a test needs beyond the .NET SDK and a lone clone.</summary>
public enum Need
{
    Shared,
    Ngspice,
    Slurm,
    Chromium,
    Unix,
}

public sealed class FactNeedingAttribute : FactAttribute
{
    public FactNeedingAttribute(Need need) => Skip = Needs.ReasonToSkip(need);
}

public sealed class TheoryNeedingAttribute : TheoryAttribute
{
    public TheoryNeedingAttribute(Need need) => Skip = Needs.ReasonToSkip(need);
}

internal static class Needs
{
    public static string? ReasonToSkip(Need need)
    {
        // .ci/run sets this, so that a missing tool fails its tests there instead of hiding them.
        if (Environment.GetEnvironmentVariable("DFO_SKIP_NOTHING") == "1") return null;
        return need switch
        {
            Need.Shared when !Directory.Exists(Repository.Reference("")) => "needs the reference data in ../shared",
            Need.Ngspice when !OnPath("ngspice") => "needs ngspice",
            Need.Slurm when !OnPath("sbatch") || Environment.GetEnvironmentVariable("DFO_TEST_SLURM") != "1" =>
                "needs a private Slurm cluster and DFO_TEST_SLURM=1",
            Need.Chromium when !OnPath("chromium") => "needs chromium",
            Need.Unix when OperatingSystem.IsWindows() => "needs a POSIX shell",
            _ => null,
        };
    }

    private static bool OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));
}
