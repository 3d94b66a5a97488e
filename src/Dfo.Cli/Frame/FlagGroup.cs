using System.CommandLine;

namespace Dfo.Cli.Frame;

/// <summary>Flags that serve one task, which the help shows under its title.</summary>
internal sealed record FlagGroup(string Title, IEnumerable<Option> Flags);
