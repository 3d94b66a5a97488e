using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes;

/// <summary>A simulator's input file with {{name}} where values go. Its encoding and line ends are kept.</summary>
internal sealed partial class Template
{
    private readonly Encoding encoding;
    private readonly string text;
    private readonly Dictionary<string, int> variables = [];

    public Template(string path, IEnumerable<string>? names, ILogger logger)
    {
        byte[] bytes = TextFile.ReadBytes(path);
        encoding = TextFile.EncodingOf(bytes);
        text = encoding.GetString(bytes);
        FileName = Path.GetExtension(path) is ".template" or ".tmpl"
            ? Path.GetFileNameWithoutExtension(path)
            : Path.GetFileName(path);
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(TextFile.Decode(bytes, path).TrimEnd()));
        Fingerprint = $"template {Convert.ToHexStringLower(hash)[..12]}";

        string[]? known = names?.ToArray();
        foreach (Match match in Placeholder().Matches(text))
        {
            string name = match.Groups[1].Value.Trim();
            int index = known is null ? DefaultIndex(name) : Array.IndexOf(known, name);
            if (index >= 0) variables[name] = index;
            else if (Identifier().IsMatch(name))
            {
                int line = text.AsSpan(0, match.Index).Count('\n') + 1;
                string list = Excerpt.Quote(string.Join(", ", known ?? ["x1", "x2", "…"]), 200);
                throw new ArgumentException($"{path}, line {line}: {match.Value} is not a variable; they are {list}."
                    + Suggestion.For(name, known ?? []));
            }
        }

        if (variables.Count == 0)
        {
            throw new ArgumentException(
                $"The template {path} has no placeholder such as {{{{{known?.FirstOrDefault() ?? "x1"}}}}}.");
        }

        foreach (string name in (known ?? []).Except(variables.Keys)) logger.UnusedVariable(path, name);
    }

    /// <summary>The name of the filled file, which simulators often need to have its usual extension.</summary>
    public string FileName { get; }

    public string Fingerprint { get; }

    /// <summary>How many variables a point needs.</summary>
    public int Size => variables.Values.Max() + 1;

    public byte[] Fill(double[] x) => encoding.GetBytes(Placeholder().Replace(text, match =>
        variables.TryGetValue(match.Groups[1].Value.Trim(), out int index)
            ? NumberText.Format(x[index])
            : match.Value));

    private static int DefaultIndex(string name) =>
        name is ['x', .. var digits] && int.TryParse(digits, CultureInfo.InvariantCulture, out int number)
            ? Math.Max(number, 0) - 1
            : -1;

    [GeneratedRegex(@"\{\{([^{}\r\n]{1,200})\}\}")]
    private static partial Regex Placeholder();

    // Other double braces, such as a C array's, belong to the simulator.
    [GeneratedRegex(@"^[\p{L}_][\w.-]*$")]
    private static partial Regex Identifier();
}
