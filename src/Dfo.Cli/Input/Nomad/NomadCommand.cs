using System.Buffers;

namespace Dfo.Cli.Input.Nomad;

/// <summary>Turns BB_EXE into a command that runs in the parameter file's folder.</summary>
internal static class NomadCommand
{
    private static readonly SearchValues<char> ShellSyntax = SearchValues.Create("$|&;<>`*~\"'");

    public static string[] Read(NomadLine line, string folder, int outputs)
    {
        string[] programs = line.Words is [['$', ..] first, _, ..] && !first.Contains(' ')
            && line.Words.Distinct().Count() > 1
            ? [string.Join(' ', line.Words)] // one command, whose quotes were left out
            : line.Words;
        if (programs.Length == 0 || programs.Any(program => program.Trim('$', ' ').Length == 0))
            throw line.Needs("a program");
        if (programs.Length > 1 && programs.Length != outputs)
            throw line.Needs($"one program, in quotes if it has arguments, or one for each of the {outputs} outputs");

        string[][] commands = [.. programs.Where((program, i) => i == 0 || program != programs[i - 1])
            .Select(program => Words(program, folder))];
        if (commands is [var only] && (File.Exists(only[0]) && only.Length == 1 || !NeedsShell(only))) return only;

        // NOMAD hands the line to a shell, so users write variables and pipes in it. The point's path stays an
        // argument.
        if (OperatingSystem.IsWindows()) throw line.Needs("one program without a shell's syntax; use a batch file");
        var scripts = commands.Select(words => string.Join(' ', words.Select((word, i) =>
            i == 0 && File.Exists(word) ? $"'{word.Replace("'", @"'\''")}'" : word)) + " \"$1\"");
        return ["sh", "-c", string.Join(" && echo && ", scripts), "sh"];
    }

    private static bool NeedsShell(string[] words) => words.Skip(File.Exists(words[0]) ? 1 : 0)
        .Any(word => word.AsSpan().ContainsAny(ShellSyntax)) || (words[0].Contains('=') && !File.Exists(words[0]));

    /// <summary>A program is looked for beside the file first, unless a $ says not to.</summary>
    private static string[] Words(string program, string folder)
    {
        if (File.Exists(Path.Combine(folder, program))) return [Path.GetFullPath(program, folder)];
        string[] typed = program.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string[] words = [.. typed.Select(word => word is ['$', .. var rest] ? rest : word)];
        if (typed[0][0] != '$' && File.Exists(Path.Combine(folder, words[0])))
            words[0] = Path.GetFullPath(words[0], folder);
        return words;
    }
}
