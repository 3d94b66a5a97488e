using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Output;

/// <summary>The readable form of a result: labels on the left, values lined up on the right.</summary>
internal sealed class Summary
{
    private readonly List<(string Label, string Value)> lines = [];

    public Summary Add(string label, string value)
    {
        lines.Add((Excerpt.OneLine(label) is var text && label.StartsWith(' ') ? "  " + text : text, value));
        return this;
    }

    /// <summary>Adds a number in full, unless it is missing.</summary>
    public Summary Add(string label, double value) => double.IsNaN(value) ? this : Add(label, NumberText.Format(value));

    /// <summary>Adds a vector in the form that flags take, unless it is missing.</summary>
    public Summary Add(string label, IEnumerable<double>? values) =>
        values is null ? this : Add(label, NumberText.Join(",", values));

    /// <summary>Adds a verdict and the evidence for it.</summary>
    public Summary Add(CurvatureResult result)
    {
        Add("curvature", Words.Verdict(result)).Add("", result.Message);
        if (result.Evidence.Length > 0) Add("evidence", result.Evidence);
        if (!double.IsNaN(result.Lambda))
        {
            Add("lambda", Words.Rounded(result.Lambda)
                + (result.Margin > 0 ? $", margin {Words.Rounded(result.Margin, 3)}" : ""));
        }

        return Add("direction", result.Direction);
    }

    public void Print(TextWriter output, int wrapAt = int.MaxValue)
    {
        int width = lines.Max(line => line.Label.Length) + 2;
        foreach (var (label, value) in lines)
        {
            var parts = value.Length > wrapAt - width ? Words.Wrap(value, wrapAt - width) : [value];
            foreach (var (i, part) in parts.Index()) output.WriteLine((i == 0 ? label : "").PadRight(width) + part);
        }
    }
}
