using System.CommandLine;
using System.Runtime.InteropServices;
using Dfo.Cli.Input;
using Dfo.Text;

namespace Dfo.Cli.Frame;

/// <summary>One run of a command: what the user typed, and where the answers go.</summary>
internal sealed class Invocation(
    ParseResult parsed, IReadOnlyList<string> program, TextWriter output, TextWriter error, bool isTerminal,
    CancellationToken cancellation) : IDisposable
{
    private const PosixSignal FileTooLarge = (PosixSignal)25; // SIGXFSZ

    private readonly CancellationTokenSource interrupt = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly List<PosixSignalRegistration> signals = [];

    /// <summary>The external program and its arguments, as given after <c>--</c>; empty if there is none.</summary>
    public IReadOnlyList<string> Program { get; } = program;

    /// <summary>For results.</summary>
    public TextWriter Out { get; } = output;

    /// <summary>For progress and logs.</summary>
    public TextWriter Error { get; } = error;

    /// <summary>Whether a person watches <see cref="Error"/>, so that a line can be redrawn.</summary>
    public bool IsTerminal { get; } = isTerminal;

    /// <summary>A problem that came on a pipe, in place of a problem file.</summary>
    public StatedProblem? Problem { get; init; }

    /// <summary>Who evaluates, if no program does.</summary>
    public ICaller? Caller { get; set; }

    /// <summary>A problem file's values for flags that were not typed, by the flag's name.</summary>
    public IReadOnlyDictionary<string, object> Defaults { get; set; } = new Dictionary<string, object>();

    /// <summary>
    /// The variables' names, once they are known, by which files of vectors and constraints are read.
    /// </summary>
    public IReadOnlyList<string>? Names { get; set; }

    /// <summary>The labels of those that are choices.</summary>
    public PointLabels Labels { get; set; } = PointLabels.None;

    /// <summary>Tells the user about input that was read in a way that they may not expect.</summary>
    public void Warn(string message)
    {
        if (parsed.Tokens.All(token => token.Value != "--quiet"))
            Error.WriteLine($"warning: {Excerpt.OneLine(message)}");
    }

    public T? Get<T>(Option<T> flag) =>
        !Has(flag) && Defaults.GetValueOrDefault(flag.Name) is T value ? value : parsed.GetValue(flag);

    /// <summary>The flag's value on the command line, whatever a problem file says.</summary>
    public T? Typed<T>(Option<T> flag) => Has(flag) ? parsed.GetValue(flag) : default;

    /// <summary>The flag's value in the problem file, whatever the command line says.</summary>
    public T? Stated<T>(Option<T> flag) => Defaults.GetValueOrDefault(flag.Name) is T value ? value : default;

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>The flag's finite vector, of any length.</summary>
    public double[]? Vector(Option<string> flag) =>
        Get(flag) is { } text ? VectorArgument.Read(
            ChoiceEntries.Indexed(text, flag.Name, Labels, Names), flag.Name, names: Names, warn: Warn) : null;

    /// <summary>The flag's value for each of n variables. A single number serves for all.</summary>
    public double[]? Vector(Option<string> flag, int n, bool allowInfinite = false)
    {
        if (Get(flag) is not { } text) return null;
        double[] values =
            VectorArgument.Read(ChoiceEntries.PassedOver(text, Labels, n), flag.Name, allowInfinite, Names, Warn);
        return values.Length == n ? values
            : values.Length == 1 ? [.. Enumerable.Repeat(values[0], n)]
            : throw new ArgumentException($"{flag.Name} has {values.Length} entries for {n} variables.");
    }

    /// <summary>Whether the user typed the flag.</summary>
    public bool Has(Option flag) => parsed.GetResult(flag) is { Implicit: false };

    /// <summary>Refuses the flags that would be ignored, as in "--h does not apply to a matrix".</summary>
    public void Refuse(IEnumerable<Option> flags, string reason)
    {
        if (flags.FirstOrDefault(Has) is { } flag) throw new ArgumentException($"{flag.Name} {reason}.");
    }

    /// <summary>
    /// From now on Ctrl-C, SIGTERM and SIGHUP cancel the token instead of ending the process, so that a command can
    /// print what it has. A second Ctrl-C ends the process.
    /// </summary>
    public CancellationToken CatchInterrupts()
    {
        if (signals.Count > 0) return interrupt.Token;
        foreach (var signal in (PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP])
            signals.Add(PosixSignalRegistration.Create(signal, Interrupt));

        // A file at the size limit should fail to grow, as on a full disk, and not kill the process.
        if (!OperatingSystem.IsWindows())
            signals.Add(PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));
        return interrupt.Token;
    }

    public void Dispose()
    {
        signals.ForEach(signal => signal.Dispose());
        interrupt.Dispose();
    }

    private void Interrupt(PosixSignalContext context)
    {
        context.Cancel = context.Signal != PosixSignal.SIGINT || !interrupt.IsCancellationRequested;
        _ = interrupt.CancelAsync();
    }
}
