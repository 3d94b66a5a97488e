namespace Dfo.Cli.Frame;

/// <summary>Whoever makes the evaluations in place of a program that the tool starts.</summary>
internal interface ICaller : IBlackbox
{
    /// <summary>
    /// Settles the outputs, which are as the options declare them unless the caller can find out more.
    /// </summary>
    IEnumerable<string>? Outputs(Invocation invocation, double[] start, MinimizeOptions options);

    /// <summary>Hears how the run stands after each evaluation.</summary>
    void Report(MinimizeProgress progress)
    {
    }
}
