using System.Text.Json;
using Dfo.Cli.Frame;

namespace Dfo.Cli.Tests;

/// <summary>What the tool printed and returned.</summary>
internal sealed record ToolRun(int ExitCode, string Out, string Error)
{
    /// <summary>The one JSON object on standard output.</summary>
    public JsonElement Json => Out.Length > 0 ? JsonElement.Parse(Out) : throw new InvalidOperationException(Error);

    /// <summary>Runs the tool in this process.</summary>
    public static async Task<ToolRun> Of(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int code = await DfoTool.RunAsync(arguments, output, error);
        return new ToolRun(code, output.ToString(), error.ToString());
    }

    public double Number(string field) => Json.GetProperty(field).GetDouble();

    public string Text(string field) => Json.GetProperty(field).GetString();

    public double[] Vector(string field) =>
        [.. Json.GetProperty(field).EnumerateArray().Select(entry => entry.GetDouble())];

    /// <summary>Bad input gets exit code 2 and one line that names the cause.</summary>
    public void AssertRefused(params string[] causes)
    {
        Assert.True(ExitCode == 2, $"Exit code {ExitCode}: {Error}{Out}");
        Assert.Empty(Out);
        Assert.Single(Error.TrimEnd().Split('\n'));
        Assert.All(causes, cause => Assert.Contains(cause, Error));
    }
}
