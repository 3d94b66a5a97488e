using System.Text;
using System.Text.RegularExpressions;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Inputs;

/// <summary>The files that tell a program the point: the filled templates, or else the point itself.</summary>
internal sealed partial class InputFiles
{
    private const string PointFile = "point.txt";

    private readonly Placeholders placeholders;
    private readonly ILogger logger;
    private readonly HashSet<int> warned = [];

    public InputFiles(string[] paths, Placeholders placeholders, ILogger logger)
    {
        (this.placeholders, this.logger) = (placeholders, logger);
        Templates = [.. paths.Select(path => new Template(path, placeholders, logger))];
        Names = paths is [] ? [PointFile] : [.. Templates.Select(template => template.FileName)];
        if (paths is []) return;
        if (Names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new ArgumentException($"Two templates would both be filled in as {twice.Key}. Rename one.");
        if (placeholders.Size == 0)
        {
            throw new ArgumentException(
                $"The template {paths[0]} has no placeholder such as {{{{{placeholders.FirstName}}}}}.");
        }

        foreach (string name in placeholders.Unused) logger.UnusedVariable(string.Join(" with ", paths), name);
    }

    public Template[] Templates { get; }

    /// <summary>The files' names in the working directory. The first is the input.</summary>
    public string[] Names { get; }

    /// <summary>How many variables a point needs.</summary>
    public int Size => placeholders.Size;

    /// <summary>What tells these templates from others; null if there are none.</summary>
    public string? Identity
    {
        get
        {
            if (Templates is []) return null;
            string definitions = string.Join('\n', placeholders.Definitions);
            return string.Join(", ", Templates.Select(template => template.Fingerprint))
                + (definitions is "" ? "" : $", definitions {Digest.Of(definitions)}");
        }
    }

    public static bool NamesInput(string word) => Input().IsMatch(word);

    /// <summary>The word with this path for {input}, and the path less its extension for {input-stem}.</summary>
    public static string Place(string word, string path) =>
        Input().Replace(word, match => match.Groups[1].Success ? Path.ChangeExtension(path, null) : path);

    /// <summary>The point as a line of text.</summary>
    public byte[] Line(double[] x) => Encoding.UTF8.GetBytes(placeholders.Labels.Line(x));

    /// <exception cref="ArgumentException">The program would get an index, or another label than was meant.</exception>
    public void RefuseOtherLabels(PointLabels wanted)
    {
        var own = placeholders.Labels;
        if (!wanted.Places.Union(own.Places).All(i => (wanted[i]?.Labels ?? []).SequenceEqual(own[i]?.Labels ?? [])))
            throw new ArgumentException("The program needs the problem's choices, in ExternalProgramOptions.Allowed.");
    }

    /// <summary>The contents of each file.</summary>
    /// <exception cref="ArithmeticException">A template cannot be filled at this point.</exception>
    public byte[][] Fill(double[] x) => Templates is []
        ? [Line(x)]
        : [.. Templates.Select(template => template.Fill(x))];

    /// <summary>Warns, once for each variable, if the program will not see the value that the run records.</summary>
    public void WarnOfRounding(double[] x)
    {
        foreach (var (variable, text) in placeholders.Rounded)
        {
            if (double.IsInteger(x[variable])) continue;
            lock (warned)
            {
                if (warned.Add(variable)) logger.RoundedVariable($"{{{{{text}}}}}", NumberText.Format(x[variable]));
            }
        }
    }

    // ${input} is a variable of the shell in sh -c.
    [GeneratedRegex(@"(?<!\$)\{input(-stem)?\}")]
    private static partial Regex Input();
}
