using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Text;

namespace Dfo.Cli.Report;

/// <summary>
/// The top of the report: the design, its limits and their prices, the verdict, and what matters most.
/// </summary>
internal static class AnswerSection
{
    private const int MostEffects = 12;

    public static Html Of(RunRecord run)
    {
        var answer = run.Answer;
        if (!answer.HasValue) return VerdictSection.Of(run);
        string quality = run.Result.Fit is { } fit ? FitTables.Quality(fit) : YieldAnswer.Hint(run.Result);
        return Html.Of($"""
            <p id="answer">{(run.Notes is { Result: null } ? "So far: " : "")}{answer.Gain}</p>
            <div class="tables">{Html.Join(answer.Tables.Select(Layout))}</div>
            <p>{quality}</p>
            {(run.Result.Yield is null ? VerdictSection.Of(run) : Html.Empty)}
            {Effects(answer)}
            """);
    }

    public static Html Layout(Table table)
    {
        var header = table.Header.Select(title => Html.Of($"<th>{title}</th>"));
        var rows = table.Rows.Select(row =>
            Html.Of($"<tr>{Html.Join(row.Select(cell => Html.Of($"<td>{Excerpt.OneLine(cell)}</td>")))}</tr>"));
        return Html.Of($"""<table id="{table.Name}"><tr>{Html.Join(header)}</tr>{Html.Join(rows)}</table>""");
    }

    private static Html Effects(Answer answer)
    {
        if (answer.RankedEffects is not [var greatest, ..] ranked) return Html.Empty;
        var rows = ranked.Take(MostEffects).Select(effect => Html.Of($"""
            <tr><td>{effect.Name}</td><td class="count">{Words.Rounded(effect.Size, 2)}</td>
            <td class="wide">
            <div class="effect" style="width: {(int)(100 * (effect.Size / greatest.Size))}%"></div></td></tr>
            """));
        return Html.Of($"""
            <h2>What matters most</h2>
            <p class="quiet">The change in {answer.Label} when one variable moves by a tenth of its scale, by the
            search's last model. It cost no evaluations, and is a rough guide.</p>
            <table id="effects">{Html.Join(rows)}</table>
            """);
    }
}
