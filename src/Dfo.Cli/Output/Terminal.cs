namespace Dfo.Cli.Output;

/// <summary>The window in which a person reads the output.</summary>
internal static class Terminal
{
    /// <summary>The longest line that it does not wrap.</summary>
    public static int Width
    {
        get
        {
            try
            {
                return (Console.WindowWidth is > 1 and int columns ? columns : 80) - 1;
            }
            catch (IOException)
            {
                return 79; // Windows has no width to tell when standard output is a file
            }
        }
    }

    /// <summary>Where to wrap sentences, so that a narrow window does not cut their words.</summary>
    public static int ProseWidth(TextWriter output) =>
        output == Console.Out && !Console.IsOutputRedirected ? Math.Clamp(Width, 50, 100) : 100;
}
