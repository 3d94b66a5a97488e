namespace Dfo.Benchmarks;

/// <summary>One measurement. Every class that implements this is offered by its name.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Summary { get; }

    /// <summary>Prints each figure beside its target, and returns whether all targets were met.</summary>
    bool Run(string[] arguments);
}
