using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>How to find one output, checked and ready for use by any number of evaluations.</summary>
internal sealed class OutputRule
{
    public const int MaxCount = 1_000_000;

    /// <summary>The one number of a program that declares no outputs.</summary>
    public OutputRule(string? pattern, string? file) =>
        (Pattern, File, Identity) = (UserPattern.Compile(pattern, "The pattern"), file, "");

    public OutputRule(ProgramOutput output)
    {
        (Name, File, Columns, Skipped) = (output.Name, output.File, output.Columns, [.. output.Skipped.Order()]);
        Along = output.Along?.ToArray();
        Count = Along?.Length ?? output.Count;
        Take = Count is null ? output.Take : Take.All;
        Pattern = UserPattern.Compile(output.Pattern, $"The pattern of {Name}");
        After = UserPattern.Compile(output.After, $"The 'after' of {Name}");
        Before = UserPattern.Compile(output.Before, $"The 'before' of {Name}");
        if (Conflict(output) is { } conflict) throw new ArgumentException($"The output {Name} {conflict}.");

        string?[] parts =
        [
            Declaration, Part("pattern", Pattern), Part("file", File), Part("after", After), Part("before", Before),
            Take is Take.Last or Take.All ? null : Part("take", Take), Part("columns", Columns),
            Along is null ? null : Part("along", Digest(MemoryMarshal.AsBytes(Along.AsSpan()))),
            Skipped is [] ? null : Part("skipping", Digest(MemoryMarshal.AsBytes(Skipped.AsSpan()))),
        ];
        Identity = string.Join(' ', parts.OfType<string>());

        static string? Part(string key, object? value) => value is null ? null : $"{key}={value}";
    }

    /// <summary>Null for the one number of a program that declares no outputs.</summary>
    public string? Name { get; }

    public Regex? Pattern { get; }

    /// <summary>Null for standard output.</summary>
    public string? File { get; }

    public Regex? After { get; }

    public Regex? Before { get; }

    public Take Take { get; }

    public int? Count { get; }

    public double[]? Along { get; }

    public (int Grid, int Value)? Columns { get; }

    public int[] Skipped { get; } = [];

    /// <summary>Everything that decides its value, for telling one set-up from another.</summary>
    public string Identity { get; }

    /// <summary>Whether nothing depends on its value.</summary>
    public bool IsUnused { get; init; }

    /// <summary>Whether any evaluation has found it by its name.</summary>
    public bool WasNamed { get; set; }

    public bool IsList => Take == Take.All;

    /// <summary>As <see cref="MinimizeOptions.Outputs"/> takes it.</summary>
    public string Declaration => IsList ? $"{Name}[{Count}]" : Name ?? "";

    public string PatternInWords => Name is null ? "the pattern" : $"the pattern of {Name}";

    public string Missing =>
        Pattern is not null ? $"nothing matches {PatternInWords}"
        : Name is null ? "there is no value"
        : $"{Name} is missing";

    public static string Digest(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..12];

    public static string Digest(string text) => Digest(Encoding.UTF8.GetBytes(text));

    private string? Conflict(ProgramOutput output) => output switch
    {
        _ when !Enum.IsDefined(output.Take) => "has an unknown take",
        _ when Count is < 1 or > MaxCount => $"must have from 1 to {MaxCount} numbers",
        { Take: not (Take.Last or Take.All) } when Count is not null => "is a list, so it takes all of its matches",
        { Along: not null, Pattern: not null } =>
            "is a table, whose rows need no pattern; mark its place with after and before",
        { Along: not null, Count: not null } when output.Count != Count => "has a count that differs from its grid's",
        { Along: null, Columns: not null } => "has columns, but no grid to be interpolated along",
        { Columns: var (grid, value) } when Math.Min(grid, value) < 1 || grid == value =>
            "needs two different columns, counted from 1",
        _ when Along?.Where(x => !double.IsFinite(x)).Select(NumberText.Format).FirstOrDefault() is { } bad =>
            $"cannot be interpolated to {bad}",
        _ => null,
    };
}
