namespace Dfo.Cli.Report;

/// <summary>The report's style sheet.</summary>
internal static class ReportStyle
{
    public static Html Sheet { get; } = Html.Of($$"""
        <style>
        body { font: 15px/1.5 system-ui, sans-serif; color: #1c2630; background: #fff; }
        body { max-width: 960px; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.5rem; margin: 0; }
        h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; }
        h1, p, td:first-child, td:last-child, figcaption, .tiles b { overflow-wrap: anywhere; }
        .tables td:first-child { min-width: 4.5rem; }
        p { margin: .4rem 0; }
        svg { display: block; width: 100%; height: auto; }
        .quiet { color: #5a6672; font-size: .9rem; }
        .tiles { display: flex; flex-wrap: wrap; gap: .75rem; margin: 1rem 0; }
        .tiles div { flex: 1 1 auto; background: #f3f5f7; border-radius: 6px; padding: .5rem .9rem; color: #5a6672; }
        .tiles b { display: block; font-size: 1.25rem; color: #1c2630; }
        .verdict { border-left: 5px solid #999; background: #f3f5f7; padding: .4rem 1rem; }
        .nonnegative { border-color: #009e73; }
        .negative { border-color: #c62828; }
        .inconclusive { border-color: #e69f00; }
        .key { display: flex; flex-wrap: wrap; gap: 0 1.2rem; font-size: .9rem; }
        .swatch { display: inline-block; width: .8em; height: .8em; border-radius: 2px; margin-right: .4em; }
        .bar { display: flex; height: 1.4rem; border-radius: 4px; overflow: hidden; margin: .6rem 0; }
        .bar, .swatch { print-color-adjust: exact; }
        table { border-collapse: collapse; width: 100%; }
        th, td { text-align: left; vertical-align: top; padding: .25rem .6rem; border-bottom: 1px solid #e4e8eb; }
        .count { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
        .output { font: .85rem/1.6 ui-monospace, monospace; width: 65%; }
        .variables { display: grid; grid-template-columns: repeat(auto-fill, minmax(270px, 1fr)); }
        .variables { gap: 1rem; margin-top: .8rem; }
        figure { margin: 0; break-inside: avoid; }
        .variables figure { display: flex; flex-direction: column; justify-content: space-between; }
        figcaption { font-size: .9rem; }
        #answer { font-size: 1.25rem; font-weight: 600; margin: 1rem 0; }
        .tables { display: flex; flex-wrap: wrap; gap: 1rem 2rem; align-items: flex-start; margin-bottom: 1rem; }
        .tables table { flex: 1 1 20rem; width: auto; font-variant-numeric: tabular-nums; }
        #design, #constraints, #minima, #worst, #limits-by-case, #outputs-by-case { flex-basis: 100%; }
        .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 380px), 1fr)); }
        .plots { gap: 1rem; margin-top: .8rem; align-items: end; }
        .wide { width: 60%; vertical-align: middle; }
        .effect { height: .8rem; background: #0072b2; print-color-adjust: exact; }
        @media (max-width: 600px) {
          table { font-size: .85rem; }
          th, td { padding: .25rem .3rem; }
          #budget .quiet { display: none; }
          #budget td:first-child { white-space: nowrap; }
          .output { width: 55%; }
          .wide { width: 35%; }
          #minima tr { display: grid; grid-template-columns: 1fr 3fr 2fr 3fr; }
          #minima tr > * { border: 0; min-width: 0; }
          #minima tr > :last-child { grid-column: 1 / -1; border-bottom: 1px solid #e4e8eb; }
        }
        </style>
        """);
}
