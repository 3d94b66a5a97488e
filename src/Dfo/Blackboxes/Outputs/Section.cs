using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Passes on only the text between the first match of one pattern and the next match of another.</summary>
internal sealed class Section(Regex? after, Regex? before, ITextSink[] inside) : TextWindow
{
    private bool begun = after is null, ended, repeated;
    private string? tooSlow;
    private long position;

    /// <summary>Why the section cannot be read, or null.</summary>
    public string? Fault => tooSlow ?? (begun ? null : $"nothing matches after = {Quote(after)}");

    /// <summary>A sign that the section is not the one meant, or null.</summary>
    public string? Doubt =>
        repeated ? $"after = {Quote(after)} matches more than once, and the section starts at the first match"
        : before is not null && !ended ? $"nothing matches before = {Quote(before)}, so the section runs to the end"
        : null;

    public override void End()
    {
        base.End();
        foreach (var sink in inside) sink.End();
    }

    protected override void Scan(int from, int limit)
    {
        if (tooSlow is not null) return;
        try
        {
            Pass((int)Math.Max(from, position - Offset), limit);
        }
        catch (RegexMatchTimeoutException)
        {
            tooSlow = UserPattern.TooSlow("the pattern of its section");
        }
    }

    private static string Quote(Regex? pattern) => Excerpt.Quote($"{pattern}", 80);

    private void Pass(int from, int limit)
    {
        RestartClock();
        if (!begun)
        {
            if (Next(after!, from, limit) is not { } opening) return;
            (begun, from) = (true, opening.Index + opening.Length);
            position = Offset + from;
            foreach (var sink in inside) sink.FirstLine = LineAt(from);
        }

        if (from >= limit) return;
        if (after is not null && !repeated) repeated = Next(after, from, limit) is not null;
        if (ended) return;
        var closing = before is null ? null : Next(before, from, limit);
        ended = closing is not null;
        foreach (var sink in inside) sink.Add(Text.AsSpan(from..(closing?.Index ?? limit)));
    }
}
