using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Flags;

/// <summary>The flags for bounds and linear constraints. Each reader gives null if its flag is absent.</summary>
internal sealed class ConstraintFlags
{
    public Option<string> Lower { get; } =
        Flag.Text("--lower", "VECTOR", "Lower bounds; -inf leaves a variable free. One number serves for all.");

    public Option<string> Upper { get; } =
        Flag.Text("--upper", "VECTOR", "Upper bounds; inf leaves a variable free. One number serves for all.");

    public Option<string> Linear { get; } =
        Flag.Text("--linear", "FILE", "Linear constraints, one a row: a1, ..., an, lower, upper.");

    public IEnumerable<Option> All => [Lower, Upper, Linear];

    public double[]? ReadLower(Invocation invocation, int n) => invocation.Vector(Lower, n, allowInfinite: true);

    public double[]? ReadUpper(Invocation invocation, int n) => invocation.Vector(Upper, n, allowInfinite: true);

    public LinearConstraint[]? ReadLinear(Invocation invocation, int n) =>
        invocation.Get(Linear) is { } path
            ? LinearFile.Read(path, invocation.Names ?? Titles.Numbered(n), invocation.Warn)
            : null;
}
