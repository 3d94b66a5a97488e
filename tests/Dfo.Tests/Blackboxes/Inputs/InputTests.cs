using Dfo.Blackboxes;

namespace Dfo.Tests.Blackboxes.Inputs;

public sealed class InputTests : ScriptFixture
{
    private static readonly ExternalProgramOptions Filling = new()
    {
        Template = "in.txt",
        Names = ["L", "n"],
        Definitions = [new("half", "L / 2"), new("quarter", "half / 2"), new("load", "stress * 2")],
    };

    [FactNeeding(Need.Unix)]
    public async Task Fills_formulas_and_formats_in_every_template()
    {
        Folder.Write("in.txt", """{{L/2}}|{{ -quarter : 7.3f }}|{{2*n+1:d}}|{{"{{"}}n}}""");
        Folder.Write("more.inc.tmpl", "|{{pi*L:w6}}");
        var options = Filling with { Templates = ["more.inc.tmpl"] };
        await Run("""cat "$1" more.inc >"$DFO_BASE_DIR/seen"; echo 1""", options, 3, 4);
        Assert.Equal("1.5| -0.750|9|{{n}}|9.4248", File.ReadAllText(Folder.PathOf("seen")));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_blank_keeps_the_place_of_a_sign_and_rounding_a_variable_is_warned_of()
    {
        Folder.Write("in.txt", "{{L: .2e}}{{-L: .2e}}|{{L:d}}|{{n:d}}");
        var log = new Log();
        await Run("""cat "$1" >"$DFO_BASE_DIR/seen"; echo 1""", Filling with { Logger = log }, 1.434, 4);
        Assert.Equal(" 1.43e+00-1.43e+00|1|4", File.ReadAllText(Folder.PathOf("seen")));
        Assert.True(log.Says("{{L:d}} rounds 1.434") && !log.Says("{{n:d}}"));
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("{{L/}}", "position 3")]
    [InlineData("{{}}", "cannot be filled")]
    [InlineData("{{L n}}", "cannot be filled")]
    [InlineData("{{L/hlaf}}", "Did you mean half?")]
    [InlineData("{{load}}", "'stress', which load needs, is not a variable")]
    [InlineData("{{L:%.3f}}", "leave out the %")]
    [InlineData("{{L:s}}", "not a format")]
    [InlineData("{{L} 5", "closing")]
    public void What_cannot_be_filled_is_refused_with_its_line(string placeholder, string cause)
    {
        Folder.Write("in.txt", "{{n}}\r\n" + placeholder);
        string message = Assert.Throws<ArgumentException>(() => Script("", Filling)).Message;
        Assert.Contains("line 2", message);
        Assert.Contains(cause, message);
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("{{L:5.2f}}", "does not fit 5 characters")]
    [InlineData("{{sqrt(n)}}", "is nan")]
    public async Task A_value_that_cannot_be_written_fails_without_a_run(string placeholder, string cause)
    {
        Folder.Write("in.txt", placeholder);
        Assert.Contains(cause, (await Run("""touch "$DFO_BASE_DIR/ran"; echo 1""", Filling, 100, -1)).Failure);
        Assert.False(File.Exists(Folder.PathOf("ran")));
    }

    [FactNeeding(Need.Unix)]
    public async Task The_input_goes_where_the_command_names_it_or_to_standard_input()
    {
        const string script = """printf '%s|' "$@" "$(cat)" >>"$DFO_BASE_DIR/seen"; echo 1""";
        Folder.Write("my $deck.inp", "{{x1}}");
        var options = new ExternalProgramOptions { Template = "my $deck.inp" };
        string[] command = ["sh", "-c", script, "sim", "-i{input}", "{input-stem}.log", "${input}"];
        await using (var named = Command(command, options)) await Ask(named, 7);
        await Run(script, options with { StandardInput = true }, 8);
        Assert.Equal("-imy $deck.inp|my $deck.log|${input}||8|", File.ReadAllText(Folder.PathOf("seen")));
    }

    [FactNeeding(Need.Unix)]
    public void The_name_keeps_its_released_form_and_follows_only_what_decides_the_outputs()
    {
        // The digest is the start of what sha256sum gives for the text.
        Folder.Write("in.txt", "{{L}}\n");
        Assert.Equal(
            "sh -c : sim | template 3b238c310384 | out | (.)",
            Script(":", Filling with { OutputFile = "out", Pattern = "(.)" }).Name);

        Folder.Write("in.txt", "{{half}}");
        string name = Script(":", Filling).Name;
        Assert.Equal(name, Script(":", Filling with { Definitions = [new("half", "L/2"), new("other", "1")] }).Name);
        Assert.NotEqual(name, Script(":", Filling with { Definitions = [new("half", "L/3")] }).Name);
        ProgramOutput[] outputs =
        [
            "a", new("a") { Take = Take.Max }, new("a") { After = "x" },
            new("a") { Along = [1] }, new("a") { Along = [2] },
        ];
        Assert.Distinct(outputs.Select(output => Script(":", Filling with { Outputs = [output] }).Name));
    }
}
