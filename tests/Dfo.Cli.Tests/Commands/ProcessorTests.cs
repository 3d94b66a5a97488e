using System.Text.RegularExpressions;

namespace Dfo.Cli.Tests.Commands;

/// <summary>A run must resume exactly on another node, whatever vector instructions and cores that has.</summary>
public sealed partial class ProcessorTests : IDisposable
{
    private static readonly string[] OtherProcessors =
    [
        "DOTNET_EnableAVX512=0 DOTNET_PROCESSOR_COUNT=7",
        "DOTNET_EnableAVX2=0 DOTNET_PROCESSOR_COUNT=1",
        "DOTNET_EnableHWIntrinsic=0",
    ];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TheoryNeeding(Need.Linux)]
    [InlineData("minimize --problem mw39")]
    [InlineData("minimize --problem mw37-noisy --budget 250")]
    [InlineData("minimize --problem hs100 --workers 3")]
    [InlineData("minimize --problem hs118")]
    [InlineData("minimize --x0 3,3,2 --lower 0.5 --upper 9 --integer x3 --starts 2 "
        + "--objective max(x1*x2,x3^2)+x1/x3 --constraint 16/(x1*x2^2*x3)<=1")]
    [InlineData("fit --data decay.csv --measured y --model a*exp(-t/b)+c --names a,b,c --x0 1,1,0")]
    public async Task The_history_is_the_same_bit_for_bit(string command)
    {
        folder.Write("decay.csv", "t,y\n" + string.Concat(Enumerable.Range(0, 37).Select(
            t => FormattableString.Invariant($"{t},{(5 * Math.Exp(-t / 9.0)) + 2 + (0.05 * Math.Sin(t * t)):f3}\n"))));
        string[] native = await HistoryAsync(command, "");
        Assert.True(native.Length > 20);
        foreach (string switches in OtherProcessors) Assert.Equal(native, await HistoryAsync(command, switches));
    }

    [Fact]
    public void No_code_calls_what_rounds_by_the_processor()
    {
        var calls =
            from file in Directory.EnumerateFiles(Repository.Root + "/src", "*.cs", SearchOption.AllDirectories)
                .Concat(Directory.EnumerateFiles(Repository.Root + "/problems", "*.cs", SearchOption.AllDirectories))
            from call in ProcessorDependent().Matches(File.ReadAllText(file))
            select $"{Path.GetFileName(file)}: {call.Value}";
        Assert.True(!calls.Any(), $"Use Vectors, Rows or Quad in place of {string.Join(", ", calls)}.");
    }

    // Of TensorPrimitives, only what is exact or rounds each entry by itself is allowed.
    [GeneratedRegex(@"TensorPrimitives\.(?!(Add|Subtract|Multiply|MultiplyAdd|Divide|Sqrt|Abs|Negate|Max|Min"
        + @"|MaxMagnitude|MinMagnitude)\b)\w+|using static [\w.]*TensorPrimitives"
        + @"|\bVector(64|128|256|512)?\.(Sum|Dot|Exp|Log|Log2|Sin|Cos|Hypot|Lerp)\("
        + @"|\b(MultiplyAdd|Reciprocal|ReciprocalSqrt)Estimate\b|\bdouble\.Lerp\b|\b(Max|Min|Clamp)Native\b"
        + @"|Intrinsics\.(X86|Arm)")]
    private static partial Regex ProcessorDependent();

    private async Task<string[]> HistoryAsync(string command, string switches)
    {
        string history = $"{Guid.NewGuid():N}.csv";
        using var tool = new ToolProcess(
            folder.Root, [.. command.Split(' '), "--history", history], $"export DOTNET_NOLOGO=1 {switches}");
        var run = await tool.EndAsync();
        Assert.True(File.Exists(folder.PathOf(history)), run.Error);
        return File.ReadAllLines(folder.PathOf(history));
    }
}
