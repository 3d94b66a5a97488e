using System.Buffers;
using Dfo.Blackboxes.Inputs;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Processes;

/// <summary>A user's command, or its steps, made to mean the same from any working directory.</summary>
internal sealed class ProgramCommand
{
    private const int MaxSteps = 100;
    private static readonly SearchValues<char> Special = SearchValues.Create(" \t\n\"'\\$&|;<>()*?`");

    private readonly string[][] typed;
    private readonly Word[][] steps;
    private readonly WorkArea area;
    private readonly HashSet<string> ownFiles;

    /// <param name="steps">Each is a program and its arguments.</param>
    /// <param name="area">Where it runs.</param>
    /// <param name="ownFiles">Those that each working directory has for itself, whatever the base holds.</param>
    /// <param name="logger">Hears of a file in the base directory that is passed over.</param>
    public ProgramCommand(string[][] steps, WorkArea area, IEnumerable<string> ownFiles, ILogger logger)
    {
        if (steps is [] || Array.Exists(steps, step => step is [] or ["", ..]))
            throw new ArgumentException(steps.Length > 1 ? "A step of the command is empty." : "The command is empty.");
        if (steps.Length > MaxSteps) throw new ArgumentException($"A command can have {MaxSteps} steps at most.");
        if (steps.SelectMany(step => step).Any(word => word is null || word.Contains('\0')))
            throw new ArgumentException("The command holds a null.");

        (typed, this.area, this.ownFiles) = (steps, area, [.. ownFiles.Select(area.Resolve)]);
        foreach (string file in area.InPlace ? [] : HandedOn())
        {
            if (this.ownFiles.Add(file) && File.Exists(file) && !area.Copies(Path.GetFileName(file)))
                logger.HandedOn(file);
        }

        this.steps = [.. steps.Select((step, i) => (Word[])[Find(step[0], i), .. step[1..].Select(w => Anchor(w, i))])];
        foreach (var (i, step) in steps.Index())
            BatchFile.Refuse(this.steps[i][0].Text, step[1..], area.Surroundings);
    }

    /// <summary>The command as the user would type it, for messages.</summary>
    public string Typed => string.Join(" && ", typed.Select(Join));

    /// <summary>The files that it names, as typed and in full. A program on the PATH is not the user's own.</summary>
    public IEnumerable<(string Name, string Path)> Files => typed.SelectMany(step => step)
        .Select(word => word[(word.StartsWith('-') ? word.IndexOf('=') + 1 : 0)..]).Where(name => name.Length > 0)
        .Select(name => (Name: name, Path: area.Resolve(name)))
        .Where(file => File.Exists(file.Path) && !ownFiles.Contains(file.Path));

    public bool NamesInput => typed.SelectMany(step => step).Any(InputFiles.NamesInput);

    /// <summary>The steps with this path for {input}, and with a last argument if one is given.</summary>
    public Word[][] With(string input, string? appended) => [.. steps.Select((step, i) => step
        .Select((word, j) => j > 0 && InputFiles.NamesInput(typed[i][j])
            ? new Word(InputFiles.Place(word.Text, input))
            : word)
        .Concat(appended is null ? [] : [new Word(appended)]).ToArray())];

    /// <summary>A failed evaluation that shows the command, what happened and the end of the output.</summary>
    public Outcome Failure(string what, string output, string error, string folder, int? step = null)
    {
        string command = step is { } i && typed.Length > 1 ? $"step {i + 1}, {Join(typed[i])}," : Typed;
        if (command.Length > 200) command = command[..200] + "…";
        string shown = Shown(output) is { Length: > 0 } text ? $"output: {text}" : "no output";
        return Outcome.Failed(Excerpt.OneLine(
            $"{command} {what}; {shown}{(Shown(error) is { Length: > 0 } log ? $"; stderr: {log}" : "")}"));

        // The folder's name differs from run to run, and a history must not.
        string Shown(string text) =>
            Excerpt.Tail(text.Replace(folder + Path.DirectorySeparatorChar, "").Replace(folder, "."));
    }

    private static string Join(string[] step) => string.Join(' ', step.Select(Quote));

    private static string Quote(string word) =>
        word.Length > 0 && !word.AsSpan().ContainsAny(Special) ? word : $"'{word.Replace("'", @"'\''")}'";

    /// <summary>The part of an argument that may be a relative path, as in FILE or --option=FILE; else null.</summary>
    private static string? PathIn(string argument)
    {
        string path = argument[(argument.StartsWith('-') ? argument.IndexOf('=') + 1 : 0)..];
        return path.Length == 0 || Path.IsPathRooted(path) || InputFiles.NamesInput(argument) ? null : path;
    }

    /// <summary>
    /// Files that one step names and a later one too. A copy of such a file in the base directory is probably left from
    /// a run by hand, and parallel evaluations would all write it. A script or a case, which comes first in each step
    /// that names it, is not handed on, and nor is what lies outside the working directory.
    /// </summary>
    private IEnumerable<string> HandedOn() => typed
        .SelectMany((step, i) => step.Select((word, j) => (Step: i, Place: j, Path: PathIn(word),
            Leads: j == 0 || j == 1 + step.Skip(1).TakeWhile(other => other.StartsWith('-')).Count()
                && step[j - 1] is not ("-o" or "--output" or "--out"))))
        .Where(use => use.Path is not null && WorkArea.StaysInside(use.Path)
            && (use.Place > 0 || Path.GetFileName(use.Path) != use.Path))
        .GroupBy(use => area.Resolve(use.Path!))
        .Where(uses => !uses.First().Leads && uses.Last().Step > uses.First().Step && !Directory.Exists(uses.Key))
        .Select(uses => uses.Key);

    /// <summary>A later step may run a program that an earlier one built.</summary>
    private Word Find(string program, int step) =>
        step > 0 && Path.GetFileName(program) != program && ownFiles.Contains(area.Resolve(program))
            ? new(program)
            : new(Executables.Find(program, area.BaseDirectory));

    private Word Anchor(string argument, int step)
    {
        if (area.InPlace || PathIn(argument) is not { } path) return new(argument);
        string full = area.Resolve(path);
        if (ownFiles.Contains(full) || area.Copies(path)) return new(argument);

        // A bare word such as "run" may be a subcommand that only happens to be a folder's name too.
        bool isPath = File.Exists(full)
            || Directory.Exists(full) && (path is "." or ".." || path.AsSpan().ContainsAny('/', '\\'));
        if (!isPath) return new(argument);
        string anchored = argument[..^path.Length] + full;
        return step > 0 && WorkArea.StaysInside(path) && path is not ("." or "./")
            ? new(anchored, path, argument)
            : new(anchored);
    }
}
