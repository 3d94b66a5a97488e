using System.Globalization;

namespace Dfo.Evaluation;

/// <summary>Why a run ends, in a word and in a sentence.</summary>
internal sealed record Stop(StopReason Reason, string Message)
{
    public static Stop Because(StopReason reason, params FormattableString[] parts) =>
        new(reason, string.Concat(parts.Select(part => part.ToString(CultureInfo.InvariantCulture))));
}
