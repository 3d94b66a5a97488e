using System.Diagnostics;

namespace Dfo.Cli.Tests.Report;

/// <summary>Opens a local page in headless Chromium.</summary>
internal static class Chromium
{
    private static readonly string[] Offline =
    [
        "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
        "--disable-component-update", "--disable-sync",
    ];

    /// <summary>
    /// The document as the browser built it, and its log, which reports whatever the page's policy blocked.
    /// </summary>
    public static async Task<(string Document, string Log)> OpenAsync(string page, string profileFolder)
    {
        // Chromium refuses to start as root with its sandbox on.
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        string[] arguments = [.. Offline, .. sandbox, $"--user-data-dir={profileFolder}", "--enable-logging=stderr",
            "--dump-dom", new Uri(page).AbsoluteUri];
        using var browser = Process.Start(new ProcessStartInfo("chromium", arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        using var kill = patience.Token.Register(() => browser.Kill(entireProcessTree: true));
        string[] streams = await Task.WhenAll(
            browser.StandardOutput.ReadToEndAsync(), browser.StandardError.ReadToEndAsync());
        await browser.WaitForExitAsync();
        Assert.True(browser.ExitCode == 0, streams[1]);
        return (streams[0], streams[1]);
    }
}
