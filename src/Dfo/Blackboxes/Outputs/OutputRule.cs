using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>How to find one output, checked and ready for use by any number of evaluations.</summary>
internal sealed class OutputRule
{
    public const int MaxCount = 1_000_000;

    private string? unit;

    /// <summary>Null for the one number of a program that declares no outputs.</summary>
    public string? Name { get; init; }

    public Regex? Pattern { get; init; }

    /// <summary>Null for standard output.</summary>
    public string? File { get; init; }

    public Regex? After { get; init; }

    public Regex? Before { get; init; }

    public Reduction Take { get; init; }

    public int? Count { get; init; }

    public double[]? Along { get; init; }

    public (int Grid, int Value)? Columns { get; init; }

    public int[] Skipped { get; init; } = [];

    /// <summary>Everything that decides its value, for telling one set-up from another.</summary>
    public string Identity => string.Join(' ', ((string?[])
    [
        Declaration, Part("pattern", Pattern), Part("file", File), Part("after", After), Part("before", Before),
        Take is Reduction.Last or Reduction.All ? null : Part("take", Take), Part("columns", Columns),
        Along is null ? null : Part("along", Digest.Of(MemoryMarshal.AsBytes(Along.AsSpan()))),
        Skipped is [] ? null : Part("skipping", Digest.Of(MemoryMarshal.AsBytes(Skipped.AsSpan()))),
    ]).OfType<string>());

    /// <summary>Whether nothing depends on its value.</summary>
    public bool IsUnused { get; init; }

    /// <summary>Whether any evaluation has found it by its name.</summary>
    public bool WasNamed { get; set; }

    public bool IsList => Take == Reduction.All;

    /// <summary>As <see cref="MinimizeOptions.Outputs"/> takes it.</summary>
    public string Declaration => IsList ? $"{Name}[{Count}]" : Name ?? "";

    public string PatternInWords => Name is null ? "the pattern" : $"the pattern of {Name}";

    public string Missing =>
        Pattern is not null ? $"nothing matches {PatternInWords}"
        : Name is null ? "there is no value"
        : $"{Name} is missing";

    /// <summary>The unit that the output had in the first evaluation that printed one, which may be this.</summary>
    public string FirstUnit(string found) => Interlocked.CompareExchange(ref unit, found, null) ?? found;

    private static string? Part(string key, object? value) => value is null ? null : $"{key}={value}";
}
