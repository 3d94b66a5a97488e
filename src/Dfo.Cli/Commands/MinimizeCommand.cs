using Dfo.Cli.Flags;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo minimize</c>: improves a design.</summary>
internal sealed class MinimizeCommand() : SearchCommand(
    "minimize", "Find the best design, within limits on its variables and on what your program prints.",
    ProblemKind.Design)
{
    public override IReadOnlyList<string> Usage =>
    [
        "dfo minimize PROBLEM.toml [options]                    'dfo init' writes such a file",
        "dfo minimize --x0 VECTOR [options] -- COMMAND ARGS...  runs COMMAND ARGS... POINT-FILE",
        "dfo minimize --x0 VECTOR --objective FORMULA [options]",
    ];

    public override IReadOnlyList<string> Examples =>
    [
        "dfo minimize problem.toml --workers 4 --history run.csv --resume",
        "dfo minimize --x0 1,2 --outputs mass,stress --constraint \"stress <= 200\" -- python3 beam.py",
    ];
}
