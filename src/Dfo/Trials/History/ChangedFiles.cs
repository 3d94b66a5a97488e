using System.Text.RegularExpressions;
using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>Keeps a run from going on with values that an earlier version of its program gave.</summary>
internal static partial class ChangedFiles
{
    /// <summary>The stored notes, with the program's present name if only its templates differ from that.</summary>
    /// <exception cref="ArgumentException">A file has changed, and the user has not accepted that.</exception>
    public static HistoryNotes Admit(HistoryNotes stored, HistoryNotes now, ProblemIdentity problem, string path)
    {
        bool isSameCommand = stored.Objective is { } before && now.Objective is { } after
            && Fingerprint().Replace(before, "") == Fingerprint().Replace(after, "");
        if (!isSameCommand) return stored;
        var templates = (problem.Files?.Templates ?? []).Where(template =>
            now.Objective!.Contains(template.Fingerprint) && !stored.Objective!.Contains(template.Fingerprint));
        string[] changed = [.. templates.Select(template => template.Name), .. Between(stored.Files, now.Files)];
        if (changed is []) return stored;
        return problem.AcceptsChanges ? stored with { Objective = now.Objective } : throw new ArgumentException(
            $"{Listing.Of(changed.Select(name => Excerpt.Quote(name, 200)))} {(changed is [_] ? "has" : "have")} "
            + $"changed since the history {path} was written. Undo the change, or start a new history. "
            + "If the recorded values still hold, resume with --accept-changes.");
    }

    /// <summary>
    /// The files that the first evaluation left as they were. Any other is the program's own log, cache or result.
    /// </summary>
    public static Dictionary<string, string>? Untouched(Dictionary<string, string>? before, SourceFiles? files) =>
        before?.ExceptBy(Between(before, files?.Digests()), file => file.Key).ToDictionary();

    /// <summary>A resumed run goes on watching the files that were watched, as they are now.</summary>
    public static Dictionary<string, string>? Watched(HistoryNotes? stored, HistoryNotes now) =>
        stored?.Files is not { } watched
            ? now.Files
            : now.Files?.IntersectBy(watched.Keys, file => file.Key).ToDictionary() ?? watched;

    private static IEnumerable<string> Between(Dictionary<string, string>? before, Dictionary<string, string>? after) =>
        (before ?? []).Where(file => after?.GetValueOrDefault(file.Key) is { } digest && digest != file.Value)
            .Select(file => file.Key);

    [GeneratedRegex("(?<=template )[0-9a-f]{12}")]
    private static partial Regex Fingerprint();
}
