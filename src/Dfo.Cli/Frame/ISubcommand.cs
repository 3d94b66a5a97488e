using System.CommandLine;

namespace Dfo.Cli.Frame;

/// <summary>One command of the tool. Each run makes it afresh.</summary>
internal interface ISubcommand
{
    /// <summary>Whole command lines, shown in the help.</summary>
    IReadOnlyList<string> Examples { get; }

    /// <summary>The ways to call it, where the arguments and "[options]" do not say enough.</summary>
    IReadOnlyList<string>? Usage => null;

    /// <summary>The flags by task, for a command that has many.</summary>
    IEnumerable<FlagGroup> Groups => [];

    /// <summary>The name, description, arguments and flags. <see cref="Flag"/> makes the flags.</summary>
    Command Define();

    /// <summary>
    /// Returns an <see cref="ExitCode"/>. For bad input, throw an ArgumentException that names the cause.
    /// </summary>
    Task<int> RunAsync(Invocation invocation);
}
