using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using System.Xml.Linq;

namespace Dfo.Cli.Report;

/// <summary>
/// Markup. It can be made only from a template whose holes are escaped, so no text of a user's becomes a tag.
/// </summary>
internal sealed class Html
{
    private readonly string markup;

    private Html(string markup) => this.markup = markup;

    public static Html Empty { get; } = new("");

    public static Html Of(Template template) => new(template.Markup.ToString());

    public static Html Of(XElement drawing) => new(drawing.ToString(SaveOptions.DisableFormatting));

    public static Html Join(IEnumerable<Html> parts) => new(string.Join('\n', parts));

    public override string ToString() => markup;

    [InterpolatedStringHandler]
    public readonly struct Template(int literalLength, int formattedCount)
    {
        public StringBuilder Markup { get; } = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string markup) => Markup.Append(markup);

        public void AppendFormatted(Html html) => Markup.Append(html.markup);

        public void AppendFormatted(string? text) => Markup.Append(WebUtility.HtmlEncode(text));

        public void AppendFormatted(int count) => Markup.Append(count);
    }
}
