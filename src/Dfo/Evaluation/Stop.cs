using System.Globalization;

namespace Dfo.Evaluation;

/// <summary>Why a run ends, in a word and in a sentence.</summary>
internal sealed record Stop(StopReason Reason, string Message)
{
    public static Stop Because(StopReason reason, FormattableString message) =>
        new(reason, message.ToString(CultureInfo.InvariantCulture));
}
