using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>The cases of a problem, from a flag or from the problem file.</summary>
internal sealed class CaseFlags
{
    private const string Data = "data";

    public Option<string> Table { get; } = Flag.Text(
        "--cases", "FILE.csv", "Run each design under each of these conditions: a label, then named values.");

    /// <summary>A table's path, or a table for each case, in which an experiment may name its data.</summary>
    public static object Read(TomlEntry entry, string folder) => new StatedCases(
        CatalogueFile.Read(entry, folder, Data),
        entry.IsTable && entry.Entries.Any(one => one[Data] is not null)
            ? [.. entry.Entries.Select(
                one => Path.GetFullPath(one[Data]?.Text ?? throw one.Needs("data, as others have"), folder))]
            : null);

    /// <summary>Null without cases.</summary>
    public StatedCases? Read(Invocation invocation) => invocation.Typed(Table) is { } path
        ? new(CatalogueFile.Read(path), null)
        : invocation.Defaults.GetValueOrDefault(Table.Name) as StatedCases;
}

/// <summary>Cases as the user wrote them.</summary>
/// <param name="Conditions">Their labels and values.</param>
/// <param name="DataFiles">In a fit, each experiment's measurements.</param>
internal sealed record StatedCases(Catalogue Conditions, string[]? DataFiles)
{
    public Case[] With(UserFit[]? experiments) => [.. Conditions.Labels.Select((label, c) =>
        new Case(label, Conditions.Properties.ToDictionary(pair => pair.Key, pair => pair.Value[c]))
        {
            Data = experiments?[c].Options,
        })];
}
