using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Input.Data;
using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>The flags that say what a fit should match.</summary>
internal sealed class FitFlags
{
    private readonly Option<string> data = Flag.Text(
        "--data", "FILE", "A table of measurements. Without it, the program's outputs are the residuals.");
    private readonly Option<string> sheet =
        Flag.Text("--sheet", "NAME", "The sheet that holds them, if they are a workbook with several.");
    private readonly Option<string> lines =
        Flag.Text("--lines", "FIRST-LAST", "Read only these lines of the data, titles included. 12- reads to the end.");
    private readonly Option<string> measured = Flag.Text(
        "--measured", "COLUMN", "The column to match, by title or number. The program prints a value for each row.");
    private readonly Option<string> sigma = Flag.Text("--sigma", "COLUMN", "Divide each residual by this column.");
    private readonly Option<string> along = Flag.Text(
        "--along", "COLUMN", "The program prints a table on a grid of its own, to be interpolated to this column.");
    private readonly Option<string> columns = Flag.Text(
        "--columns", "I,J", "Which columns of that table are the grid and the prediction. Default: the last two.");
    private readonly Option<Loss?> loss =
        Flag.Choice<Loss>("--loss", "Minimize the residuals' sum of squares (default), sum of sizes or greatest size.");
    private readonly Option<bool> absoluteSigma = Flag.Switch(
        "--absolute-sigma", "The sigmas are true errors: do not rescale them, and warn if the model does not fit.");
    private readonly Option<string> predict =
        Flag.Text("--predict", "FILE.csv", "Predict --model at this table's rows, each with its standard error.");

    public Option<string> Model { get; } = Flag.Text(
        "--model", "FORMULA", "In place of a program: the prediction, from the variables and the data's columns: "
        + "t, \"freq/Hz\" or $3.");

    public IEnumerable<Option> All =>
        [data, sheet, lines, measured, Model, along, columns, sigma, absoluteSigma, loss, predict];

    /// <summary>The fit, with the data's columns that the goal's formulas name.</summary>
    public UserFit Read(Invocation invocation, MinimizeOptions goal, string[] variables, StatedCases? cases)
    {
        if (cases?.DataFiles is not { } files) return Read(invocation, goal, variables, invocation.Get(data));
        if (invocation.Get(data) is not null)
            throw new ArgumentException("Each case has its own data, so the fit as a whole takes none.");
        if (invocation.Get(predict) is not null)
            throw new ArgumentException("--predict cannot be combined with cases.");
        return UserFit.Of(new(cases.Conditions.Labels.Zip(
            files, (label, file) => KeyValuePair.Create(label, Read(invocation, goal, variables, file)))));
    }

    private UserFit Read(Invocation invocation, MinimizeOptions goal, string[] variables, string? path)
    {
        var options = new FitOptions { Loss = invocation.Get(loss) ?? Loss.Squares, Model = invocation.Get(Model) };
        options = options with { AbsoluteSigma = invocation.Get(absoluteSigma) };
        if (options.Model is null && invocation.Get(predict) is not null)
            throw new ArgumentException("--predict needs --model; it cannot be combined with a program.");
        if (path is null)
        {
            return ((Option<string>[])[measured, Model, sigma, along, columns, sheet, lines])
                .FirstOrDefault(flag => invocation.Get(flag) is not null) is { } idle
                ? throw new ArgumentException($"{idle.Name} needs --data, the table of measurements.")
                : new UserFit(options);
        }

        string target = invocation.Get(measured)
            ?? throw new ArgumentException("--data needs --measured, the column that the fit should match.");
        string? weights = invocation.Get(sigma), grid = invocation.Get(along);
        if (options.Model is not null && grid is not null)
        {
            throw new ArgumentException(
                "--along applies to a program's table, not to --model, which names its columns.");
        }

        if (grid is null && invocation.Get(columns) is not null)
            throw new ArgumentException("--columns needs --along.");

        var named = NamedColumns(options.Model, goal, variables);
        var table = DataFile.Read(
            path, [target, .. ((string?[])[weights, grid]).OfType<string>(), .. named.Keys], invocation.Warn,
            (name, titles) => named.TryGetValue(name, out var use) && name != target
                ? FormulaError.At(use.Formula, use.Position, $"{Excerpt.Quote(name)} is neither a variable nor a "
                    + $"column of {path}.{Hint(name, variables, titles)}")
                : null,
            invocation.Get(sheet), ReadLines(invocation));
        if (options.Model is not null && !named.Keys.Any(ColumnName.IsOne)
            && Array.Find(variables, table.HasTitle) is { } both)
        {
            throw new ArgumentException(
                $"{Excerpt.Quote(both)} is both a variable and a column of {path}. Rename one.");
        }

        double[]? sigmas = weights is null ? null : table.Positive(weights, "a sigma must be positive");
        string? abscissa = grid ?? (named.Count == 1 ? named.GetAt(0).Key : null);
        return new UserFit(options with
        {
            Measured = table[target],
            Sigma = sigmas,
            Predict = ReadRowsToPredict(invocation, table, [.. named.Keys]),

            // The grid goes along for the report, under a name that no formula's can clash with.
            Columns = grid is null
                ? named.Keys.ToDictionary(name => name, name => table[name])
                : new() { [Measurements.GridPrefix + table.TitleOf(grid)] = table[grid] },
        })
        {
            Times = ((string?[])[target, grid, .. named.Keys]).OfType<string>()
                .Where(name => table.OriginOf(name) is not null).DistinctBy(table.TitleOf)
                .ToDictionary(table.TitleOf, name => table.OriginOf(name)!),
            Source = Path.GetFileName(path),
            Data = table,
            Along = grid is null ? null : table[grid],
            Columns = ReadColumns(invocation),
            Measurements = new Measurements(table[target], sigmas)
            {
                Lines = table.Lines,
                Along = abscissa is null ? null : (table.TitleOf(abscissa), table[abscissa]),
            },
        };
    }

    /// <summary>What the model and the definitions name that nothing else explains, each with its first use.</summary>
    private static OrderedDictionary<string, (string Formula, int Position)> NamedColumns(
        string? model, MinimizeOptions goal, string[] variables)
    {
        OrderedDictionary<string, (string, int)> named = [];
        if (model is null) return named;
        var definitions = goal.Definitions ?? new Dictionary<string, string>();
        HashSet<string> known = [.. variables, .. definitions.Select(pair => pair.Key), "pi", "prediction"];
        foreach (string formula in definitions.Select(pair => pair.Value).Prepend(model))
        {
            foreach (var name in FormulaParser.Parse(formula).Names().Where(name => !known.Contains(name.Text)))
                named.TryAdd(name.Text, (formula, name.Position));
        }

        return named;
    }

    /// <summary>How the model can name the column that was probably meant.</summary>
    private static string Hint(string name, string[] variables, string[] titles)
    {
        if (titles is []) return " Its columns have no titles, so name them $1, $2 and so on.";
        string typed = ColumnName.Title(name);
        var spellings = titles.Where(title => title.Length > 0).Select(title =>
            FormulaParser.IsName(Titles.WithoutUnit(title)) ? Titles.WithoutUnit(title) : ColumnName.Quoted(title));
        string? begun =
            spellings.FirstOrDefault(title => title.StartsWith($"\"{typed}", StringComparison.OrdinalIgnoreCase));
        return begun is not null ? $" Did you mean {begun}, with the quotes?"
            : Suggestion.For(name, [.. variables, .. spellings]) is { Length: > 0 } near && name[0] != '$' ? near
            : $" Its columns are {Listing.Of(spellings)}.";
    }

    private Dictionary<string, double[]>? ReadRowsToPredict(Invocation invocation, DataFile fitted, string[] names)
    {
        if (invocation.Get(predict) is not { } path) return null;
        if (names is []) throw new ArgumentException("--predict needs a model that names a column of the data.");
        var rows = DataFile.Read(path, names, invocation.Warn);
        if (Array.Find(names, name => rows.OriginOf(name) is { } from && from != fitted.OriginOf(name)) is { } time)
        {
            throw new ArgumentException(
                $"{path}: the times in {Excerpt.Quote(time)} must begin with the data's first, "
                + "or be given in seconds.");
        }

        return names.ToDictionary(name => name, name => rows[name]);
    }

    private (int, int)? ReadLines(Invocation invocation) => invocation.Get(lines) is not { } text ? null
        : text.Split('-') is [var from, var to] && int.TryParse(from, out int first) && first > 0
            && int.TryParse(to is "" ? $"{int.MaxValue}" : to, out int last) && last >= first ? (first, last)
        : throw new ArgumentException($"--lines needs a range such as 12-400 or 12-, not {Excerpt.Quote(text)}.");

    private (int, int)? ReadColumns(Invocation invocation) => invocation.Get(columns) is not { } text ? null
        : text.Split(',') is [var first, var second] && int.TryParse(first, out int grid) && grid > 0
            && int.TryParse(second, out int value) && value > 0 && grid != value ? (grid, value)
        : throw new ArgumentException(
            $"--columns needs two different numbers from 1, such as 1,3, not {Excerpt.Quote(text)}.");
}
