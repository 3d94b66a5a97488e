using System.Runtime.InteropServices;

namespace Dfo.Testing;

/// <summary>What a test needs beyond the .NET SDK and a lone clone.</summary>
public enum Need
{
    Shared,
    Ngspice,
    Slurm,
    Chromium,
    Unix,
    Linux,
    Nec2c,
    Calculix,
    Minpack,
    Strace,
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
        // These tests take a node down, so finding a cluster is no reason to run them.
        if (need == Need.Slurm)
            return IsSet("DFO_TEST_SLURM") ? null : "needs a private Slurm cluster and DFO_TEST_SLURM=1";

        // .ci/run sets this, so that a missing tool fails its tests there instead of hiding them.
        if (IsSet("DFO_TEST_ALL")) return null;
        return need switch
        {
            Need.Shared when !Directory.Exists(Repository.Reference("")) => "needs the reference data in ../shared",
            Need.Ngspice when !OnPath("ngspice") => "needs ngspice",
            Need.Chromium when !OnPath("chromium") => "needs chromium",
            Need.Nec2c when !OnPath("nec2c") => "needs nec2c",
            Need.Calculix when !OnPath("ccx") => "needs CalculiX (ccx)",
            Need.Strace when !OnPath("strace") => "needs strace",
            Need.Minpack when !NativeLibrary.TryLoad("libcminpack.so.1", out _) => "needs libcminpack",
            Need.Linux when !OperatingSystem.IsLinux() => "needs Linux",
            Need.Unix when OperatingSystem.IsWindows() => "needs a POSIX shell",
            _ => null,
        };
    }

    private static bool IsSet(string variable) => Environment.GetEnvironmentVariable(variable) == "1";

    private static bool OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));
}
