using Dfo.Goals;
using Dfo.Goals.Formulas;

namespace Dfo.Tests.Goals.Formulas;

/// <summary>A parsed formula on the tape, against plain evaluation and differences of it.</summary>
public class FormulaDerivativeTests
{
    [Fact]
    public void Values_gradients_and_hessians_agree_with_differences()
    {
        var random = new Random(7);
        int compared = 0;
        for (int round = 0; round < 3000; round++)
        {
            var formula = RandomFormula.Next(random, 3);
            string text = FormulaPrinter.Print(formula);
            double[] x = [.. Enumerable.Range(0, 3).Select(_ => 0.1 + (1.5 * random.NextDouble()))];
            double[] u = [.. x.Select(_ => random.NextDouble() - 0.5)];
            double Along(double t) => RandomFormula.Value(formula, [.. x.Zip(u, (a, b) => a + (t * b))]);
            double Slope(double h) => (Along(h) - Along(-h)) / (2 * h);
            double Bend(double h) => (Along(h) - (2 * Along(0)) + Along(-h)) / (h * h);

            // Differences prove nothing outside the domain, or beside a kink or a pole.
            if (!IsFiniteThroughout(formula, x) || Math.Abs(Along(0)) > 1e3
                || !IsClose(Slope(1e-3), Slope(5e-4), 1e-5) || !IsClose(Bend(2e-3), Bend(1e-3), 1e-4)) continue;
            var (value, slope, bend) = Exact(text, x, u);
            Assert.True(IsClose(value, Along(0), 1e-12), $"{text}: {value} for {Along(0)}");
            Assert.True(IsClose(slope, Slope(5e-4), 1e-4), $"{text}: slope {slope} for {Slope(5e-4)}");
            Assert.True(IsClose(bend, Bend(1e-3), 1e-3), $"{text}: bend {bend} for {Bend(1e-3)}");
            compared++;
        }

        Assert.InRange(compared, 2000, 3000);
    }

    private static bool IsClose(double a, double b, double share) => Math.Abs(a - b) <= share * (1 + Math.Abs(b));

    private static bool IsFiniteThroughout(Expression node, double[] x) =>
        double.IsFinite(RandomFormula.Value(node, x)) && node.Operands().All(operand => IsFiniteThroughout(operand, x));

    private static (double Value, double Slope, double Bend) Exact(string text, double[] x, double[] direction)
    {
        var tape = new Tape(x.Length);
        var binder = new Binder(tape);
        foreach (var (i, name) in RandomFormula.Variables.Index()) binder.TryName(name, new([i]));
        int root = binder.Bind(text).Nodes[0];
        var at = new Derivatives(tape, tape.Behind([root]), 1);
        for (int i = 0; i < x.Length; i++) (at.Values[i], at.Gradient(i)[0]) = (x[i], direction[i]);
        tape.Evaluate(at.Values);
        at.Forward();
        at.Adjoints[root] = 1;
        at.Backward();
        double[][] hessian = [[0]];
        at.AddCurvature(hessian);
        return (at.Values[root], at.Gradient(root)[0], hessian[0][0]);
    }
}
