using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>The columns that depend on the problem.</summary>
/// <param name="Names">The variables.</param>
/// <param name="Outputs">
/// Each output's name, followed by [] for a list. Null in format 1, where f is the output.
/// </param>
internal sealed record HistoryColumns(string[] Names, string[]? Outputs = null)
{
    private const string VariableSuffix = " (variable)", OutputSuffix = " (output)", List = "[]";

    /// <summary>The columns of choices hold labels.</summary>
    public PointLabels Labels { get; init; } = PointLabels.None;

    public int Format => Outputs is null ? 1 : 2;

    /// <summary>A run whose f is all that its blackbox gives keeps to format 1, which every release opens.</summary>
    public static HistoryColumns Of(ProblemIdentity problem) =>
        new(problem.Names, problem.Goal is { } goal && !IsItsOutput(goal) ? OutputsOf(goal.Statement.Given) : null)
        {
            Labels = problem.Goal?.RowLabels ?? PointLabels.None,
        };

    public static string[] OutputsOf(OutputLayout layout) =>
        [.. layout.Names.Select((name, k) => layout.IsList(k) ? name + List : name)];

    public static bool IsList(string output) => output.EndsWith(List, StringComparison.Ordinal);

    public static bool IsOneNumber(string[]? outputs) => outputs is null || (outputs is [var only] && !IsList(only));

    /// <summary>A variable's title, which differs from the history's own even for a variable named f.</summary>
    public static string Title(string name) => Excerpt.OneLine(name) + (IsOwn(name) ? VariableSuffix : "");

    public static string OutputTitle(string output) => Excerpt.OneLine(output) + (IsOwn(output) ? OutputSuffix : "");

    public static string NameOf(string title) =>
        HistoryFormat.OwnColumns.FirstOrDefault(own => own + VariableSuffix == title || own + OutputSuffix == title)
        ?? title;

    private static bool IsOwn(string name) => HistoryFormat.OwnColumns.Contains(name.Trim());

    private static bool IsItsOutput(Goal goal) =>
        goal is { IsPlain: true, IsFit: false, Statement.Delegates: [], RowLabels.Any: false }
        && IsOneNumber(OutputsOf(goal.Statement.Layout));
}
