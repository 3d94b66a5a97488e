using System.CommandLine;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Curvature;
using Dfo.Curvature.Constrained;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Cli.Commands;

/// <summary>The part of <c>dfo check</c> that tests a matrix on the null space of <c>--equalities</c>.</summary>
internal sealed class EqualityCheck
{
    public Option<string> Equalities { get; } = Flag.Text(
        "--equalities", "FILE", "With --matrix: check only the directions d with Ad = 0.");

    public Option<SecondOrderMethod?> Method { get; } = Flag.Choice<SecondOrderMethod>(
        "--method", "With --equalities: the test. Default: cholesky.");

    public IEnumerable<Option> All => [Equalities, Method];

    /// <summary>
    /// Checks the matrix and prints the result; false, having done nothing, if there are no equalities.
    /// </summary>
    public bool TryRun(Invocation invocation, Matrix<double> matrix, NesaFlags nesa, bool json)
    {
        if (invocation.Get(Equalities) is not { } path)
        {
            invocation.Refuse([Method], "needs --equalities");
            return false;
        }

        invocation.Refuse([nesa.Build, nesa.Order, nesa.Permutation],
            "does not apply with --equalities, where --method chooses the test");
        var equalities = MatrixFile.Read(path);
        if (equalities.ColumnCount != matrix.RowCount)
        {
            throw new ArgumentException($"{path} has {equalities.ColumnCount} columns, but the matrix has "
                + $"{matrix.RowCount} variables; each row is one equality.");
        }

        var options = new NullSpaceOptions
        {
            Method = invocation.Get(Method) ?? default,
            Epsilon = invocation.Get(nesa.Epsilon) ?? 0,
        };
        Print(invocation.Out, NullSpaceCheck.Run(matrix, equalities, options), options.Method, json);
        return true;
    }

    private static void Print(TextWriter output, NullSpaceResult result, SecondOrderMethod method, bool json)
    {
        var common = new CurvatureResult
        {
            Verdict = result.Verdict,
            Certified = result.Certified,
            Lambda = result.Lambda,
            Direction = result.Direction,
            Margin = result.Margin,
            Message = result.Message,
        };
        if (json)
        {
            var fields = Json.Curvature(common);
            fields["method"] = Words.Of(method);
            fields["strictlyPositive"] = result.StrictlyPositive;
            fields["rank"] = result.Rank;
            fields["negativeEigenvalues"] = result.NegativeEigenvalues;
            fields["products"] = result.Products;
            Json.Print(output, fields);
            return;
        }

        var summary = new Summary().Add(common).Add("method", Words.Of(method)).Add("rank", result.Rank);
        if (result.NegativeEigenvalues is > 0 and int count) summary.Add("negative eigenvalues", count);
        summary.Print(output);
    }
}
