using System.Text.Json.Nodes;
using Dfo.Curvature;
using Dfo.Problems.Comparison;
using Dfo.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Benchmarks.Curvature;

internal sealed class AdaptiveBenchmark : IBenchmark
{
    private const int Draws = 20;
    private const double Target = 0.55;
    private static readonly NesaOptions Adaptive = new() { Order = Order.Adaptive };

    public string Name => "adaptive";

    public string Summary => "What --order adaptive costs beside Build 2 with Ordered, on matrices and on blackboxes.";

    public bool Run(string[] arguments)
    {
        var points = PaperTables.Points().Where(point => point.X.Length >= 4
            && MatrixCheck.Run(point.Hessian) is { Verdict: Verdict.Negative, Iterations: > 0 }).ToList();
        bool met = CompareOnMatrices(
            "Our CUTEst Hessians", [.. points.Select(point => (point.Subject, point.Hessian))]);
        if (File.Exists(Repository.Reference("cutest-hessians.json")))
            met &= CompareOnMatrices("The authors' Hessians", ReadReference());

        Console.WriteLine("The same points as blackboxes, counting every evaluation of a whole check:");
        var checks = points.ConvertAll(point => (
            Ordered: CurvatureCheck.AtPoint(point.Problem.Value, point.X),
            Adaptive: CurvatureCheck.AtPoint(point.Problem.Value, point.X, new() { Nesa = Adaptive })));
        Show("given", checks.Sum(pair => pair.Adaptive.Evaluations), checks.Sum(pair => pair.Ordered.Evaluations));
        var turned = points.SelectMany(point => Mixing.Draws(MixingKind.Rotated, 3, 0)
            .Select(mixing => mixing.Apply(point.Hessian, point.Subject))).ToList();
        Show("rotated quadratics", turned.Sum(matrix => QuadraticCost(matrix, Adaptive)),
            turned.Sum(matrix => QuadraticCost(matrix, new())));
        Console.WriteLine($"  negative as given: {checks.Count(pair => pair.Adaptive.Verdict == Verdict.Negative)} and "
            + $"{checks.Count(pair => pair.Ordered.Verdict == Verdict.Negative)} of {checks.Count}");
        return met;
    }

    private static bool CompareOnMatrices(string title, List<(string Subject, Matrix<double> Matrix)> matrices)
    {
        Console.WriteLine($"{title}, {matrices.Count} matrices, probes on average over {Draws} draws:");
        double adaptive = 0, ordered = 0;
        int missed = 0;
        foreach (var kind in (MixingKind[])[MixingKind.Given, MixingKind.Shuffled, MixingKind.Rotated])
        {
            var mixed = matrices.SelectMany(
                pair => Mixing.Draws(kind, Draws, 0).Select(mixing => mixing.Apply(pair.Matrix, pair.Subject)));
            var runs = mixed.Select(matrix =>
                (Adaptive: MatrixCheck.Run(matrix, Adaptive), Ordered: MatrixCheck.Run(matrix))).ToList();
            double probes = runs.Sum(run => run.Adaptive.Iterations) / (double)Draws, entries =
                runs.Sum(run => run.Ordered.Iterations) / (double)Draws;
            Show(kind.ToString().ToLowerInvariant(), probes, entries);
            (adaptive, ordered) = (adaptive + probes, ordered + entries);
            missed += runs.Count(
                run => run.Adaptive.Verdict != Verdict.Negative && run.Ordered.Verdict == Verdict.Negative);
        }

        Show("total", adaptive, ordered);
        Console.WriteLine($"  missed {missed} (targets: a total of at most {Target}, none missed)");
        return adaptive <= Target * ordered && missed == 0;
    }

    private static int QuadraticCost(Matrix<double> matrix, NesaOptions options) => CurvatureCheck.AtPoint(
        x => Vector<double>.Build.Dense(x) * matrix * Vector<double>.Build.Dense(x) / 2,
        new double[matrix.RowCount], new() { Nesa = options }).Evaluations;

    private static void Show(string label, double adaptive, double ordered) =>
        Console.WriteLine(
            $"  {label,-20} adaptive {adaptive,7:f0}  Build 2 with Ordered {ordered,7:f0}  "
            + $"ratio {adaptive / ordered:f2}");

    private static List<(string, Matrix<double>)> ReadReference() =>
    [
        .. from entry in JsonNode.Parse(File.ReadAllText(Repository.Reference("cutest-hessians.json"))).AsArray()
           let rows = entry["matrix"].AsArray()
           where (bool)entry["inTables"] && rows.Count >= 4
           select ($"{entry["problem"]}-{entry["newtonStep"]}",
               Matrix<double>.Build.DenseOfRows(rows.Select(row => row.AsArray().Select(value => (double)value)))),
    ];
}
