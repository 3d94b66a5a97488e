using Dfo.Blackboxes.Inputs;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Processes;

namespace Dfo.Blackboxes.Protocols;

/// <summary>What every evaluation of a program shares, checked once.</summary>
internal sealed record ProgramSetup(
    ProgramCommand Command, WorkArea Area, InputFiles Inputs, OutputPlan Outputs, TimeSpan? Timeout)
{
    /// <summary>Hears how each evaluation went, at some cost in speed. Set it before the first.</summary>
    public Action<Inspection>? Observer { get; set; }
}
