using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Finds the outputs that have patterns.</summary>
internal sealed class PatternFinder(Reading[] readings) : TextWindow
{
    // Where each pattern's last match ended, which may be past the limit of its window.
    private readonly long[] positions = new long[readings.Length];

    protected override void Scan(int from, int limit)
    {
        for (int i = 0; i < readings.Length; i++)
        {
            try
            {
                positions[i] = Offset + Scan(readings[i], (int)Math.Max(from, positions[i] - Offset), limit);
            }
            catch (RegexMatchTimeoutException)
            {
                readings[i].Fail(UserPattern.TooSlow(readings[i].Output.PatternInWords));
            }
        }
    }

    private int Scan(Reading reading, int from, int limit)
    {
        RestartClock();
        while (reading.WantsMore && Next(reading.Output.Pattern!, from, limit) is { } match)
        {
            from = match.Index + Math.Max(1, match.Length);
            if (match.Length == 0) continue;
            var value = UserPattern.ValueOf(match);
            int index = value.Success ? value.Index : match.Index;
            reading.Add(value.ValueSpan, LineAt(index), reading.KeepsLines ? LineAround(index) : "");
        }

        return from;
    }

    private ReadOnlySpan<char> LineAround(int index)
    {
        int start = Math.Max(0, index - 120), end = Math.Min(Text.Length, index + 120);
        int rest = Text.AsSpan(index..end).IndexOf('\n');
        return Text.AsSpan((start + Text.AsSpan(start..index).LastIndexOf('\n') + 1)..(rest < 0 ? end : index + rest));
    }
}
