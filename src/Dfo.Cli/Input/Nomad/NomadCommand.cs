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
        var scripts = commands.Select(words => string.Join(' ', words.Select(word =>
            IsPlaced(word) ? $"'{word.Replace("'", @"'\''")}'" : word)) + " \"$1\"");
        return ["sh", "-c", string.Join(" && echo && ", scripts), "sh"];
    }

    private static bool IsPlaced(string word) => Path.IsPathRooted(word) && File.Exists(word);

    private static bool NeedsShell(string[] words) => words.Where(word => !IsPlaced(word))
        .Any(word => word.AsSpan().ContainsAny(ShellSyntax)) || (words[0].Contains('=') && !IsPlaced(words[0]));

    /// <summary>A word that names a file beside the parameters gets their folder, unless a $ says not to.</summary>
    private static string[] Words(string program, string folder) => File.Exists(Path.Combine(folder, program))
        ? [Path.GetFullPath(program, folder)]
        : [.. program.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word =>
            word is ['$', .. var rest] ? rest
            : File.Exists(Path.Combine(folder, word)) ? Path.GetFullPath(word, folder)
            : word)];
}
