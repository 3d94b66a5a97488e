using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Cli.Report;
using Dfo.Trials.History;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo report</c>: a history as one HTML page.</summary>
internal sealed class ReportCommand : ISubcommand
{
    private readonly Argument<string?> historyFile = new("HISTORY.csv")
    {
        Description = "What 'dfo minimize --history' wrote, or is still writing.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> output =
        Flag.Text("--output", "FILE.html", "Where to write the page. Default: the history's name with .html.");
    private readonly Option<bool> maximize =
        Flag.Switch("--maximize", "For a history without its file of notes: the run looked for the greatest value.");

    public IReadOnlyList<string> Examples => ["dfo report run.csv", "dfo report run.csv --output progress.html"];

    public Command Define() =>
        new Command("report", "Write a run's history as one HTML page that works offline.") { historyFile }
            .With(output, maximize);

    public Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Program.Count > 0) throw new ArgumentException("'dfo report' runs no external program.");
        string path = invocation.Get(historyFile)
            ?? throw new ArgumentException("Name a history, as in 'dfo report run.csv'.");
        var history = HistoryReader.Read(path);
        if (history.Notes is { Maximize: false })
            invocation.Refuse([maximize], "contradicts the history's notes, which say that the run minimized");
        string pagePath = invocation.Get(output) ?? Path.ChangeExtension(path, ".html");
        OutputFile.Check(pagePath, output.Name, path, HistoryNotes.PathBeside(path));

        var run = new RunRecord(history, history.Notes?.Maximize ?? invocation.Get(maximize));
        File.WriteAllText(pagePath, new ReportPage(run, Path.GetFileName(path)).Render().ToString());
        invocation.Out.WriteLine(pagePath);
        return Task.FromResult(ExitCode.Result);
    }
}
