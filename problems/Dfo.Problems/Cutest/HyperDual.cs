namespace Dfo.Problems.Cutest;

/// <summary>
/// A value with its derivatives along two directions and its mixed second derivative (Fike and Alonso's hyper-dual
/// number). A formula written with these gives a Hessian's entry exactly, but for rounding.
/// </summary>
internal readonly record struct HyperDual(double Value, double First, double Second, double Mixed)
{
    public static implicit operator HyperDual(double constant) => new(constant, 0, 0, 0);

    public static HyperDual operator -(HyperDual a) => new(-a.Value, -a.First, -a.Second, -a.Mixed);

    public static HyperDual operator +(HyperDual a, HyperDual b) =>
        new(a.Value + b.Value, a.First + b.First, a.Second + b.Second, a.Mixed + b.Mixed);

    public static HyperDual operator -(HyperDual a, HyperDual b) => a + -b;

    public static HyperDual operator *(HyperDual a, HyperDual b) => new(
        a.Value * b.Value,
        a.First * b.Value + a.Value * b.First,
        a.Second * b.Value + a.Value * b.Second,
        a.Mixed * b.Value + a.First * b.Second + a.Second * b.First + a.Value * b.Mixed);

    public static HyperDual operator /(HyperDual a, HyperDual b) => (a * Pow(b, -1)) with { Value = a.Value / b.Value };

    public static HyperDual Square(HyperDual a) => a * a;

    public static HyperDual Pow(HyperDual a, double power) =>
        a.Through(Math.Pow(a.Value, power), power * Math.Pow(a.Value, power - 1),
            power * (power - 1) * Math.Pow(a.Value, power - 2));

    public static HyperDual Sqrt(HyperDual a) => Pow(a, 0.5);

    public static HyperDual Abs(HyperDual a) => a.Value < 0 ? -a : a;

    public static HyperDual Exp(HyperDual a)
    {
        double value = Math.Exp(a.Value);
        return a.Through(value, value, value);
    }

    public static HyperDual Log(HyperDual a) => a.Through(Math.Log(a.Value), 1 / a.Value, -1 / (a.Value * a.Value));

    public static HyperDual Sin(HyperDual a)
    {
        var (sin, cos) = Math.SinCos(a.Value);
        return a.Through(sin, cos, -sin);
    }

    public static HyperDual Cos(HyperDual a)
    {
        var (sin, cos) = Math.SinCos(a.Value);
        return a.Through(cos, -sin, -cos);
    }

    /// <summary>
    /// The angle of (x, y): that of the values, plus a small one whose tangent has the same two derivatives.
    /// </summary>
    public static HyperDual Atan2(HyperDual y, HyperDual x) =>
        ((x.Value * y - y.Value * x) / (x.Value * x + y.Value * y)) with { Value = Math.Atan2(y.Value, x.Value) };

    /// <summary>The sum of term(i) for i from first to last.</summary>
    public static HyperDual Sum(int first, int last, Func<int, HyperDual> term)
    {
        HyperDual sum = 0;
        for (int i = first; i <= last; i++) sum += term(i);
        return sum;
    }

    /// <summary>The sum of residual(i)² for i from 0 to count − 1.</summary>
    public static HyperDual Squares(int count, Func<int, HyperDual> residual) =>
        Sum(0, count - 1, i => Square(residual(i)));

    public static HyperDual Squares(params HyperDual[] residuals) => Squares(residuals.Length, i => residuals[i]);

    /// <summary>The chain rule, for a function with this value and these first and second derivatives.</summary>
    private HyperDual Through(double value, double slope, double bend) =>
        new(value, slope * First, slope * Second, slope * Mixed + bend * First * Second);
}
