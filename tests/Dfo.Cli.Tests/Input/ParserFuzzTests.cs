using System.Globalization;
using System.Text;
using Dfo.Cli.Flags;
using Dfo.Cli.Input;
using Dfo.Cli.Input.Data;
using Dfo.Cli.Input.Nomad;

namespace Dfo.Cli.Tests.Input;

/// <summary>
/// Damaged files are read or refused with a message of our own; sound ones give the numbers that went in.
/// </summary>
public sealed class ParserFuzzTests : IDisposable
{
    private static readonly string[] Pieces =
    [
        ",", ";", "\t", " ", "\n", "\r", "\"", "'", "#", "%", "-", ".", "e", "0", "9999999999", "1e999", "nan", "\0",
            "\uFEFF", "é", "[", "]",
        "{", "}", "=", "\\", "sep=;\n", "f", "[[linear]]\n", "true", "null", "1979-05-27",
    ];

    // Set DFO_FUZZ_ROUNDS for a longer search.
    private static readonly int Rounds =
        int.Parse(Environment.GetEnvironmentVariable("DFO_FUZZ_ROUNDS") ?? "4", CultureInfo.InvariantCulture);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SeededProperty]
    public void Tables(int seed) =>
        Fuzz(seed, ["Title\n,a,b\na,2.5,-1\nb,-1,0.125\n", "1;0,5;-inf;2\n", "1.5\n2\n3\n"], ReadAsNumbers);

    [SeededProperty]
    public void Matrix_market(int seed) => Fuzz(seed,
        ["%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 2.5\n2 1 -1\n",
            "%%MatrixMarket matrix array integer general\n1 4\n1\n2\n3\n4\n"],
        ReadAsNumbers);

    [SeededProperty]
    public void Histories_and_warm_starts(int seed) => Fuzz(seed,
        ["evaluation,phase,status,f,a,b,failure\n1,start,ok,0.5,1,2,\n2,poll,failed,,3,4,\"a, b\"\n",
            "b;a;value;state\n1;2,5;3;ok\n4;5;;FAIL\n", "1 2 3\n4 5 6\n"],
        [path => Assert.All(
            KnownPoint.ReadCsv(path, ["a", "b"]), point => Assert.Equal(2, point.X.Count(double.IsFinite)))]);

    [SeededProperty]
    public void Problem_files(int seed)
    {
        const string text =
            "command = ['a', 1]\nbudget = 5\ncopy = 'x'\nconstraints = ['a <= 1']\n[define]\nd = 'a^2'\n"
            + "[fit]\nmeasured = 2\ncolumns = [1, 2]\n[variables]\n"
            + "b = { values = [1, 2] }\na = { start = 1, step = 0.5, "
            + "scale = 'log' }\n[[linear]]\ncoefficients.a = 1\nlower = 0\n";
        Fuzz(seed, [text], [path => ProblemFile.Read(path)]);
    }

    [SeededProperty]
    public void Measurements(int seed) => Fuzz(
        seed, ["Run 1\nt (s),y\ns,V\n1,2.5\n2,\n3,4\n", "# t y\n1 2\n3 4\n", "t;y\n1;2,5\n",
            "t,y\n2024-03-05 23:59:00+01,1\n2024-03-06T00:00:30.5Z,2\nTotal,3\n", "t\ty\n1/2/24\t1\n9:30 PM\t2\n",
            "a 1\nb 2\n; t y\n\"x\n#\" 3\n1 2\n3 4\nu v\n5 6\nend\n"],
        [path => Assert.All(DataFile.Read(path, ["t", "y"])["y"], y => Assert.True(double.IsFinite(y))),
            path => Assert.NotEmpty(DataFile.Read(path, ["2"])["2"])]);

    [SeededProperty]
    public void Nomad_files(int seed)
    {
        const string parameters =
            "DIMENSION 2\nBB_EXE \"$a b\"\nBB_OUTPUT_TYPE OBJ PB -\nBB_INPUT_TYPE ( R I )\nX0 * 0\n"
            + "X0 1 0-1 2\nLOWER_BOUND ( 0 - )\nGRANULARITY 0 0.5\nFIXED_VARIABLE 1\n"
            + "MAX_TIME 9\nSEED 3\nSOLUTION_FILE s\n";
        Fuzz(seed, [parameters], [path => NomadFile.Read(path, _ => { })]);
        Fuzz(seed, ["CACHE_HITS 1\n( 1 2 ) BB_EVAL_OK ( 3 )\n( 0 2 ) BB_EVAL_FAILED ( )\n", "1 2 3\n4 5 -\n"],
            [path => Assert.All(
                NomadPoints.Parse(NomadPoints.ReadText(path), path, 2, 1), point => Assert.Equal(2, point.X.Length))]);
    }

    [SeededProperty]
    public void Any_layout_gives_the_same_matrix(int seed)
    {
        var random = new Random(seed);
        for (int round = 0; round < Rounds; round++)
        {
            int rows = random.Next(1, 5), columns = random.Next(2, 5);
            double[][] matrix = [.. Enumerable.Range(0, rows)
                .Select(_ => Enumerable.Range(0, columns).Select(_ => AnyNumber(random)).ToArray())];
            string separator = Pick(random, [",", ", ", ";", "\t", " ", "   "]), mark = separator[0] == ','
                ? "."
                : Pick(random, [".", ","]);
            bool labels = random.Next(2) == 0;
            List<string> lines = [Pick(random, ["", "Results", "# 1, 2; 3", "Stiffness of beam 12, final"])];
            if (random.Next(2) == 0)
            {
                lines.Add((labels ? "name" + separator : "")
                    + string.Join(separator, matrix[0].Select((_, j) => $"c{j}")));
            }

            lines.AddRange(matrix.Select((row, i) => (labels ? $"r{i}{separator}" : "")
                + string.Join(
                    separator, row.Select(value => value.ToString(CultureInfo.InvariantCulture).Replace(".", mark)))));
            string text = string.Join(Pick(random, ["\n", "\r\n", "\n\n"]), lines);
            File.WriteAllText(
                folder.PathOf("m"), text, Pick(random, [Encoding.UTF8, Encoding.Unicode, Encoding.Latin1]));
            Assert.True(matrix.SelectMany(row => row)
                .SequenceEqual(MatrixFile.Read(folder.PathOf("m")).ToRowMajorArray()), text);
        }
    }

    private static Action<string>[] ReadAsNumbers =>
    [
        path => Assert.True(MatrixFile.ReadSymmetric(path).IsSymmetric()),
        path => Assert.All(MatrixFile.ReadSparse(path).Entries, entry => Assert.True(double.IsFinite(entry.Value))),
        path => Assert.NotEmpty(VectorArgument.Read(path, "--x")),
        path => LinearFile.Read(path, ["a", "b"]),
    ];

    private static double AnyNumber(Random random) =>
        random.Next(3) == 0 ? random.Next(-20, 20) : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20));

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];

    private void Fuzz(int seed, string[] samples, Action<string>[] readers)
    {
        var random = new Random(seed);
        string path = folder.PathOf("fuzzed");
        for (int round = 0; round < Rounds; round++)
        {
            List<byte> bytes = [.. Encoding.UTF8.GetBytes(Pick(random, samples))];
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                int at = random.Next(bytes.Count + 1);
                if (random.Next(2) == 0) bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(1, 12)));
                else bytes.InsertRange(at, random.Next(8) == 0
                    ? [(byte)random.Next(256)]
                    : Encoding.UTF8.GetBytes(Pick(random, Pieces)));
            }

            File.WriteAllBytes(path, [.. bytes]);
            foreach (var fault in readers.Select(read => Record.Exception(() => read(path))).OfType<Exception>())
            {
                bool isOurs = fault.GetType() == typeof(ArgumentException)
                    && (fault.Message.Contains(path) || fault.Message.StartsWith("--x", StringComparison.Ordinal));
                Assert.True(isOurs, $"{Encoding.Latin1.GetString([.. bytes])}\n{fault}");
            }
        }
    }
}
