namespace Dfo.Goals;

/// <summary>The first and second derivatives of an operation by its operands a and b.</summary>
internal readonly record struct Partials(double A, double B = 0, double AA = 0, double AB = 0, double BB = 0);

/// <summary>The value and the derivatives of each operation that has one or two operands.</summary>
internal static class Calculus
{
    public static bool Jumps(Operation operation) => operation >= Operation.Floor;

    public static double Value(Operation operation, double a, double b) => operation switch
    {
        Operation.Negate => -a,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => b == 2 ? a * a : Math.Pow(a, b),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Log10 => Math.Log10(a),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Asin => Math.Asin(a),
        Operation.Acos => Math.Acos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Floor => Math.Floor(a),
        Operation.Ceil => Math.Ceiling(a),
        Operation.Round => Math.Round(a, MidpointRounding.AwayFromZero),
        Operation.AtMost or Operation.Equal when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
        Operation.AtMost => a <= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,

        // The branch that is not taken need have no value, as in if(x > 0, log(x), 0).
        Operation.When => a == 0 ? 0 : a * b,
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    /// <summary>The derivatives where the value is v. They are finite even at a root's or an arcsine's edge.</summary>
    public static Partials Derivatives(Operation operation, double a, double b, double v)
    {
        var exact = Exact(operation, a, b, v);
        return new(Steep(exact.A), Steep(exact.B), Finite(exact.AA), Finite(exact.AB), Finite(exact.BB));

        static double Steep(double slope) => double.IsInfinity(slope) ? Math.CopySign(1e8, slope) : Finite(slope);
        static double Finite(double value) => double.IsFinite(value) ? value : 0;
    }

    private static Partials Exact(Operation operation, double a, double b, double v) => operation switch
    {
        Operation.Negate => new(-1),
        Operation.Subtract => new(1, -1),
        Operation.Multiply => new(b, a, AB: 1),
        Operation.Divide => new(1 / b, -v / b, AB: -1 / b / b, BB: 2 * v / b / b),
        Operation.Power => OfPower(a, b, v),
        Operation.Sqrt => new(0.5 / v, AA: -0.25 / v / a),
        Operation.Exp => new(v, AA: v),
        Operation.Log => new(1 / a, AA: -1 / a / a),
        Operation.Log10 => new(1 / a / Math.Log(10), AA: -1 / a / a / Math.Log(10)),
        Operation.Sin => new(Math.Cos(a), AA: -v),
        Operation.Cos => new(-Math.Sin(a), AA: -v),
        Operation.Tan => new(1 + (v * v), AA: 2 * v * (1 + (v * v))),
        Operation.Asin => new(1 / Math.Sqrt(1 - (a * a)), AA: a / Math.Pow(1 - (a * a), 1.5)),
        Operation.Acos => new(-1 / Math.Sqrt(1 - (a * a)), AA: -a / Math.Pow(1 - (a * a), 1.5)),
        Operation.Atan => new(1 / (1 + (a * a)), AA: -2 * a / Math.Pow(1 + (a * a), 2)),
        Operation.Sinh => new(Math.Cosh(a), AA: v),
        Operation.Cosh => new(Math.Sinh(a), AA: v),
        Operation.Tanh => new(1 - (v * v), AA: -2 * v * (1 - (v * v))),
        Operation.When => new(0, a),
        _ when Jumps(operation) || operation == Operation.Lookup => new(0),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    private static Partials OfPower(double a, double b, double v)
    {
        double log = Math.Log(a), lower = b == 2 ? a : Math.Pow(a, b - 1);
        double bend = b == 2 ? 2 : b * (b - 1) * Math.Pow(a, b - 2);
        return new(b * lower, v * log, bend, lower * (1 + (b * log)), v * log * log);
    }
}
