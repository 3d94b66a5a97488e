using System.CommandLine;
using Dfo.Cli.Frame;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo init</c>: writes a commented problem file that runs as it is, on any system.</summary>
internal sealed class InitCommand : ISubcommand
{
    private const string Design = """
        # The lightest steel cantilever, 1 m long, that carries 2 kN at its tip. Lengths are in mm.
        # It runs as it is, on the formulas under [define]. Then put your own program in their place.

        objective = "mass"
        goal = "minimize"                 # or "maximize"
        constraints = [
          "stress <= 200",
          "deflection <= 5",
          "height <= 4 * width",          # linear in the variables, so no run ever breaks it
        ]

        # Your program, run once for each design. It gets the path of a file with the variables' values,
        # and prints lines such as "mass = 12.3". 'dfo try' shows what one run gives.
        # command = ["python3", "beam.py"]
        # outputs = ["mass", "stress", "deflection"]
        # template = "beam.inp"           # pass this file instead, with {{width}} and the like filled in
        # timeout = 600                   # seconds for one run

        # budget = 200                    # the most runs to pay for
        # workers = 4                     # runs at once
        # history = "run.csv"             # keeps every run, for --resume and 'dfo report'

        [variables]                       # also: integer = true, step = 0.5, values = [1, 2.2], scale = "log"
        width = { start = 40, lower = 5, upper = 100 }
        height = { start = 80, lower = 5, upper = 200 }

        [define]                          # delete these three once your program prints them
        mass = "7.85e-3 * width * height"
        stress = "6 * 2000 * 1000 / (width * height^2)"
        deflection = "4 * 2000 * 1000^3 / (210e3 * width * height^3)"

        """;

    private const string Fit = """
        # How fast does a cup cool? It runs as it is, on the formula under [fit].
        # For your own program, delete that formula and give a command. The program gets the path of a
        # file with the variables' values, and prints one prediction for each row of the data.

        # command = ["python3", "cooling.py"]
        # history = "run.csv"             # keeps every run, for --resume and 'dfo report'

        [variables]
        room = { start = 15 }
        excess = { start = 50, lower = 0 }
        tau = { start = 10, scale = "log" }

        [fit]
        data = "cooling.csv"
        measured = "temperature"
        model = "room + excess * exp(-time / tau)"
        # along = "time"                  # if the program prints a table of its own times and values
        # sigma = "error"                 # a column that each residual is divided by
        # loss = "absolute"               # or "largest"; the default, "squares", gives standard errors

        """;

    private const string Data = """
        time (min),temperature (C)
        0,85.2
        5,69.1
        10,57.9
        15,48.6
        20,42.3
        30,33.0
        45,26.4
        60,23.2

        """;

    private readonly Argument<string?> file = new("PROBLEM.toml")
    {
        Description = "Where to write it. Default: problem.toml.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> fit = Flag.Switch("--fit", "Write a fit, with made-up data beside it.");

    public IReadOnlyList<string> Examples => ["dfo init", "dfo init --fit cooling.toml"];

    public Command Define() =>
        new Command("init", "Write a commented problem file that runs, to start your own from.") { file }.With(fit);

    public Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Program.Count > 0)
            throw new ArgumentException("'dfo init' runs no program. Name yours in the file that it writes.");
        string path = invocation.Get(file) ?? "problem.toml";
        (string Path, string Text)[] files = invocation.Get(fit)
            ? [(path, Fit), (Path.Combine(Path.GetDirectoryName(path) ?? "", "cooling.csv"), Data)]
            : [(path, Design)];
        foreach (var (name, _) in files)
        {
            if (Path.Exists(name)) throw new ArgumentException($"{name} exists already, and is left as it is.");
            Output.OutputFile.Check(name, "'dfo init'", name == path ? null : path);
        }

        foreach (var (name, text) in files) File.WriteAllText(name, text);
        string command = invocation.Get(fit) ? "fit" : "minimize", quoted = path.Contains(' ') ? $"\"{path}\"" : path;
        invocation.Out.WriteLine($"Wrote {string.Join(" and ", files.Select(one => one.Path))}. Run it with:");
        invocation.Out.WriteLine($"  dfo {command} {quoted}");
        return Task.FromResult(ExitCode.Result);
    }
}
