using Dfo.Blackboxes.Inputs;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Processes;

namespace Dfo.Blackboxes.Protocols;

/// <summary>What every evaluation of a program shares, checked once.</summary>
internal sealed record ProgramSetup(
    ProgramCommand Command, WorkArea Area, InputFiles Inputs, OutputPlan Outputs, TimeSpan? Timeout)
{
    /// <summary>In a fit, what is read in each experiment.</summary>
    public Dictionary<string, OutputPlan>? OutputsByCase { get; init; }

    /// <summary>Hears how each evaluation went, at some cost in speed. Set it before the first.</summary>
    public Action<Inspection>? Observer { get; set; }

    public OutputPlan OutputsOf(Trial trial) => OutputsByCase?.GetValueOrDefault(trial.Case ?? "") ?? Outputs;

    /// <summary>A list whose length differs between experiments is declared without one.</summary>
    public string Declaration(OutputRule rule, int index) =>
        OutputsByCase?.Values.Any(own => own.Rules.ElementAtOrDefault(index)?.Declaration != rule.Declaration) == true
            ? $"{rule.Declaration.Split('[')[0]}[]"
            : rule.Declaration;
}
