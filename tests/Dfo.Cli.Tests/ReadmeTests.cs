using System.Text.RegularExpressions;

namespace Dfo.Cli.Tests;

/// <summary>The results that the README prints are those of a run.</summary>
public partial class ReadmeTests
{
    private static readonly string[] Printed = [.. TextBlock()
        .Matches(File.ReadAllText(Path.Combine(Repository.Root, "README.md"))).Select(block => block.Groups[1].Value)];

    // Another C library may round a logarithm otherwise, and so change the count and the last digit.
    [FactNeeding(Need.Linux)]
    public async Task The_spring_prints_what_the_readme_shows()
    {
        var run = await ToolRun.Of("minimize", Path.Combine(Repository.Root, "problems/examples/spring/spring.toml"));

        // The README leaves some paragraphs out.
        string text = run.Out.Replace(Repository.Root + "/", "", StringComparison.Ordinal);
        Assert.All(Printed[0].TrimEnd().Split("\n\n"), paragraph => Assert.Contains(paragraph, text));
    }

    [FactNeeding(Need.Linux)]
    public async Task The_fit_prints_what_the_readme_shows()
    {
        var run = await ToolRun.Of(
            "fit", "--data", Path.Combine(Repository.Root, "problems/examples/diode/diode.csv"), "--measured",
                "voltage",
            "--model", "a + b*log(current) + r*current", "--names", "a,b,r", "--x0", "1,1,1");

        Assert.Contains(Printed[1], run.Out);
    }

    [GeneratedRegex("```text\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex TextBlock();
}
