using System.Text;
using System.Text.RegularExpressions;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Inputs;

/// <summary>
/// A simulator's input file with {{formula:format}} where values go. Its encoding and line ends are kept.
/// </summary>
internal sealed partial class Template
{
    private readonly Encoding encoding;
    private readonly string text;
    private readonly List<(int Start, int End, int Line, Placeholder? Value, string Literal)> gaps = [];

    public Template(string path, Placeholders placeholders, ILogger logger)
    {
        byte[] bytes = TextFile.ReadBytes(path);
        encoding = TextFile.EncodingOf(bytes);
        text = encoding.GetString(bytes);
        Source = Path.GetFileName(path);
        FileName = Path.GetExtension(path) is ".template" or ".tmpl"
            ? Path.GetFileNameWithoutExtension(path)
            : Path.GetFileName(path);
        Fingerprint = $"template {Digest.Of(TextFile.Decode(bytes, path).TrimEnd())}";

        char lineEnd = text.Contains('\n') ? '\n' : '\r';
        int line = 1, counted = 0;
        bool warned = false;
        foreach (Match match in Braces().Matches(text))
        {
            line += text.AsSpan(counted..match.Index).Count(lineEnd);
            counted = match.Index;
            string inside = match.Groups["inside"].Value.Trim();
            if (match.Groups["literal"] is { Success: true } literal) Add(null, literal.Value);
            else if (match.Groups["unclosed"] is { Success: true } unclosed)
            {
                if (placeholders.IndexOf(unclosed.Value) >= 0) throw Fault("it lacks its closing }}.");
            }
            else if (!NumberList().IsMatch(inside)) Add(Bind(inside), "");
            else if (!warned)
            {
                logger.PassedOn(path, line, Excerpt.Quote(match.Value));
                warned = true;
            }

            void Add(Placeholder? value, string literal) =>
                gaps.Add((match.Index, match.Index + match.Length, line, value, literal));

            ArgumentException Fault(string cause) =>
                new($"{path}, line {line}: {Excerpt.Quote(match.Value, 80)} cannot be filled: {cause}");

            Placeholder Bind(string inside)
            {
                try
                {
                    return placeholders.Bind(inside);
                }
                catch (ArgumentException error)
                {
                    throw Fault(error.Message);
                }
            }
        }
    }

    /// <summary>The name of the filled file, which simulators often need to have its usual extension.</summary>
    public string FileName { get; }

    /// <summary>The name of the template itself.</summary>
    public string Source { get; }

    public string Fingerprint { get; }

    /// <summary>The numbers of the lines that have placeholders.</summary>
    public IEnumerable<int> Lines => gaps.Select(gap => gap.Line).Distinct();

    /// <exception cref="ArithmeticException">A formula has no value here, or one that overflows its width.</exception>
    public byte[] Fill(double[] x)
    {
        var filled = new StringBuilder(text.Length);
        int copied = 0;
        foreach (var (start, end, line, placeholder, literal) in gaps)
        {
            filled.Append(text.AsSpan(copied..start)).Append(literal);
            copied = end;
            if (placeholder is null) continue;
            double value = placeholder.Evaluate(x);
            string? written = !double.IsFinite(value) ? null
                : placeholder.Label is { } label ? Spelled(label(value))
                : placeholder.Format is { } format ? format.Write(value)
                : NumberText.Format(value);
            filled.Append(written ?? throw new ArithmeticException(
                $"{FileName}, line {line}: {Excerpt.Quote(text[start..end], 80)} is {NumberText.Format(value)}"
                + (double.IsFinite(value) ? $", which does not fit {placeholder.Format!.Width} characters" : "")));
        }

        return encoding.GetBytes(filled.Append(text.AsSpan(copied)).ToString());
    }

    /// <summary>A file that is not UTF-16 is held byte by byte, and a label goes into it as UTF-8.</summary>
    private string Spelled(string label) =>
        encoding.IsSingleByte ? encoding.GetString(Encoding.UTF8.GetBytes(label)) : label;

    // {{"{{"}} writes the braces themselves, for a simulator that has its own use for them.
    [GeneratedRegex("""\{\{(?:"(?<literal>[{}]+)"\}\}|(?<inside>[^{}]*)\}\}|[ \t]*(?<unclosed>\w+))""")]
    private static partial Regex Braces();

    // An array such as C's {{1, 2}} cannot have been meant as a formula.
    [GeneratedRegex(@"^[-+]?[0-9.][-+0-9.eE]*(\s*,\s*[-+]?[0-9.][-+0-9.eE]*)+$")]
    private static partial Regex NumberList();
}
