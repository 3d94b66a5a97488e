using System.Text.Json;
using Dfo.Text;
using static System.Math;
using static Dfo.Problems.Formula;
using Model = System.Func<double[], double[], double>;

namespace Dfo.Problems.Fits;

/// <summary>One of NIST's Statistical Reference Datasets for nonlinear regression.</summary>
/// <param name="Name">NIST's name, which selects the model.</param>
/// <param name="Starts">NIST's starts, the far one first.</param>
/// <param name="Certified">The certified values.</param>
/// <param name="Errors">Their certified standard errors.</param>
/// <param name="Sum">The certified sum of squares.</param>
/// <param name="Rows">The measurements: y, and then x.</param>
internal sealed record NistDataset(
    string Name, double[][] Starts, double[] Certified, double[] Errors, double Sum, double[][] Rows)
{
    public const string Suite = "nist";

    private static readonly JsonSerializerOptions Strict = new(JsonSerializerOptions.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>A fit from each start.</summary>
    public IEnumerable<TestProblem> Problems => Starts.Select((start, k) =>
        new TestProblem($"{Name}-{k + 1}", $"NIST's {Name} from start {k + 1}", start, x => Squares(Residuals(x)))
        {
            Minimum = Sum,
            Solution = Certified,
        }.AsFit(Residuals, Loss.Squares));

    /// <summary>Reads a JSON list of objects with this record's fields.</summary>
    /// <exception cref="ArgumentException">The file is missing or is no such list.</exception>
    public static IReadOnlyList<NistDataset> Read(string path)
    {
        NistDataset[]? sets;
        try
        {
            sets = JsonSerializer.Deserialize<NistDataset[]>(TextFile.Read(path), Strict);
        }
        catch (JsonException error)
        {
            throw new ArgumentException($"{path}, line {error.LineNumber + 1}: this is not a JSON list of NIST's "
                + "data sets, each with name, starts, certified, errors, sum and rows.", error);
        }

        if (sets is not { Length: > 0 } || sets.Contains(null))
            throw new ArgumentException($"{path} lacks a data set.");
        foreach (var set in sets)
        {
            var (n, columns, _) = set.Definition();
            if (set.Rows.Length <= n || set.Rows.Any(row => row?.Length != columns)
                || set.Starts.Append(set.Certified).Append(set.Errors).Any(vector => vector?.Length != n))
            {
                throw new ArgumentException(
                    $"{path}: {set.Name} has {n} variables, and more rows of {columns} numbers.");
            }
        }

        return sets;
    }

    public double[] Residuals(double[] b)
    {
        var model = Definition().Residual;
        return Array.ConvertAll(Rows, row => model(b, row));
    }

    private static (int, int, Model) Curve(int n, Func<double[], double, double> y) =>
        (n, 2, (b, row) => y(b, row[1]) - row[0]);

    private static double Polynomial(ReadOnlySpan<double> coefficients, double x) =>
        coefficients.IsEmpty ? 0 : coefficients[0] + x * Polynomial(coefficients[1..], x);

    private static (int, int, Model) Rational(int degree) => Curve(2 * degree + 1, (b, x) =>
        Polynomial(b.AsSpan(0, degree + 1), x) / (1 + x * Polynomial(b.AsSpan(degree + 1), x)));

    private static double Wave(double cosine, double sine, double turns) =>
        cosine * Cos(Tau * turns) + sine * Sin(Tau * turns);

    private (int Variables, int Columns, Model Residual) Definition() => Name switch
    {
        "Bennett5" => Curve(3, (b, x) => b[0] * Pow(b[1] + x, -1 / b[2])),
        "BoxBOD" or "Misra1a" => Curve(2, (b, x) => b[0] * (1 - Exp(-b[1] * x))),
        "Chwirut1" or "Chwirut2" => Curve(3, (b, x) => Exp(-b[0] * x) / (b[1] + b[2] * x)),
        "DanWood" => Curve(2, (b, x) => b[0] * Pow(x, b[1])),
        "ENSO" => Curve(9, (b, x) =>
            b[0] + Wave(b[1], b[2], x / 12) + Wave(b[4], b[5], x / b[3]) + Wave(b[7], b[8], x / b[6])),
        "Eckerle4" => Curve(3, (b, x) => b[0] / b[1] * Exp(-Square((x - b[2]) / b[1]) / 2)),
        "Gauss1" or "Gauss2" or "Gauss3" => Curve(8, (b, x) => b[0] * Exp(-b[1] * x)
            + b[2] * Exp(-Square((x - b[3]) / b[4])) + b[5] * Exp(-Square((x - b[6]) / b[7]))),
        "Hahn1" or "Thurber" => Rational(3),
        "Kirby2" => Rational(2),
        "Lanczos1" or "Lanczos2" or "Lanczos3" =>
            Curve(6, (b, x) => b[0] * Exp(-b[1] * x) + b[2] * Exp(-b[3] * x) + b[4] * Exp(-b[5] * x)),
        "MGH09" => Curve(4, (b, x) => b[0] * x * (x + b[1]) / (x * (x + b[2]) + b[3])),
        "MGH10" => Curve(3, (b, x) => b[0] * Exp(b[1] / (x + b[2]))),
        "MGH17" => Curve(5, (b, x) => b[0] + b[1] * Exp(-x * b[3]) + b[2] * Exp(-x * b[4])),
        "Misra1b" => Curve(2, (b, x) => b[0] * (1 - 1 / Square(1 + b[1] * x / 2))),
        "Misra1c" => Curve(2, (b, x) => b[0] * (1 - 1 / Sqrt(1 + 2 * b[1] * x))),
        "Misra1d" => Curve(2, (b, x) => b[0] * b[1] * x / (1 + b[1] * x)),
        "Nelson" => (3, 3, (b, row) => b[0] - b[1] * row[1] * Exp(-b[2] * row[2]) - Log(row[0])),
        "Rat42" => Curve(3, (b, x) => b[0] / (1 + Exp(b[1] - b[2] * x))),
        "Rat43" => Curve(4, (b, x) => b[0] / Pow(1 + Exp(b[1] - b[2] * x), 1 / b[3])),
        "Roszman1" => Curve(4, (b, x) => b[0] - b[1] * x - Atan(b[2] / (x - b[3])) / PI),
        _ => throw new ArgumentException($"NIST has no data set {Excerpt.Quote(Name)}."),
    };
}
