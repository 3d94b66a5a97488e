using Dfo.Blackboxes;
using Dfo.Blackboxes.Outputs;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Tests.Blackboxes.Outputs;

/// <summary>Reads outputs from a text as if a program had printed it.</summary>
internal static class Texts
{
    public static OutputReader Read(string text, ProgramOutput[] outputs, int piece = 7, ILogger logger = null)
    {
        var plan = OutputRules.Plan(new() { Outputs = outputs }, file => file, logger ?? NullLogger.Instance);
        var reader = new OutputReader(plan);
        var tail = new OutputTail(reader.Add);
        for (int start = 0; start < text.Length; start += piece)
            tail.Add(text.AsSpan(start, Math.Min(piece, text.Length - start)));
        reader.Finish("", _ => false);
        return reader;
    }

    public static double[] Values(string text, params ProgramOutput[] outputs)
    {
        var reader = Read(text, outputs, piece: text.Length > 1000 ? 4099 : 7);
        Assert.Null(reader.Fault);
        return reader.Outcome.Values;
    }

    public static string Fault(string text, params ProgramOutput[] outputs) => Read(text, outputs).Fault;
}
