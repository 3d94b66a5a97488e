namespace Dfo.Blackboxes.Outputs;

/// <summary>Takes a text of any length in pieces, in bounded memory. Every line end in it is "\n".</summary>
internal interface ITextSink
{
    /// <summary>The number of the line on which the text starts. Set it before the first piece.</summary>
    long FirstLine { set; }

    void Add(ReadOnlySpan<char> text);

    /// <summary>The text is complete.</summary>
    void End();
}
