using Dfo.Cli.Flags;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo fit</c>: calibrates a program or a formula against measurements.</summary>
internal sealed class FitCommand() : SearchCommand(
    "fit", "Calibrate a program or a formula against measurements, with standard errors.", ProblemKind.Fit)
{
    public override IReadOnlyList<string> Usage =>
    [
        "dfo fit PROBLEM.toml [options]                         'dfo init --fit' writes such a file",
        "dfo fit --x0 VECTOR --data FILE --measured COLUMN [options] -- COMMAND ARGS...",
        "dfo fit --x0 VECTOR --data FILE --measured COLUMN --model FORMULA [options]",
    ];

    public override IReadOnlyList<string> Examples =>
    [
        "dfo fit --names a,k --x0 1,1 --data decay.csv --measured y --model \"a * exp(-k * t)\"",
        "dfo fit --x0 1,1 --data decay.csv --measured y --along t --sigma dy -- ./simulate",
    ];
}
