using FsCheck.Xunit;

namespace Dfo.Testing;

/// <summary>An FsCheck property that sees the same cases on every run.</summary>
public sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute()
    {
        Replay = "(20230620,1991)";
        QuietOnSuccess = true;
        EndSize = 1_000_000; // integer arguments serve as seeds, so they should rarely repeat
    }
}
