namespace Dfo.Problems.Fronts;

/// <summary>
/// Problems with two or three objectives. The well-known ones are after Zitzler, Deb and Thiele; Fonseca and Fleming;
/// Poloni; Binh and Korn; Srinivas and Deb; Tanaka; Osyczka and Kundu; and Tanabe and Ishibuchi. Each gives its
/// objectives and then its constraints, and starts 0.4 of the way through its box.
/// </summary>
internal static class FrontProblems
{
    public const string Suite = "fronts";

    public static IReadOnlyList<TestProblem> All { get; } =
    [
        Problem("zdt1", "a convex front", Box(8, 0, 1),
            x => Zdt(x, share => 1 - Math.Sqrt(share)),
            new([2.50775e-7, 0], [1, 0.999499], 0.87499)),
        Problem("zdt2", "a concave front", Box(8, 0, 1),
            x => Zdt(x, share => 1 - (share * share)),
            new([0, 0], [1, 1], 0.54165)),
        Problem("zdt3", "a front in five pieces", Box(8, 0, 1),
            x => Zdt(x, share => 1 - Math.Sqrt(share) - (share * Math.Sin(10 * Math.PI * x[0]))),
            new([2.4224e-8, -0.773369], [0.851829, 0.999844], 0.72591)),
        Problem("arc", "a quarter of a circle", Box(6, 0, 1),
            x => [Rise(x, 1) * Cos(x[0]), Rise(x, 1) * Sin(x[0])],
            new([0, 0], [1, 1], 0.4233)),
        Problem("octant", "an eighth of a sphere", Box(6, 0, 1),
            x => [Rise(x, 2) * Cos(x[0]) * Cos(x[1]), Rise(x, 2) * Cos(x[0]) * Sin(x[1]), Rise(x, 2) * Sin(x[0])],
            new([0, 0, 0], [1, 1, 1], 0.77067)),
        Problem("fonseca", "two wells in a plateau", Box(3, -2, 2),
            x => [Well(x, 1), Well(x, -1)],
            new([0, 0], [0.981682, 0.981682], 0.52584)),
        Problem("poloni", "a front in two pieces", Box(2, -3.1416, 3.1416),
            Poloni,
            new([1, 0.000129144], [16.6098, 24.9892], 1.12255)),
        Problem("valley", "a curved valley against a bowl", Box(5, -2, 2),
            x => [x.Zip(x[1..], (a, b) => (4 * Sq(b - (a * a))) + Sq(1 - a)).Sum(), Bowl(x, -0.5)],
            new([0.000128577, 0.000274004], [17.7012, 33.2695], 1.13932)),
        Problem("bowls", "two bowls", Box(12, -3, 3),
            x => [Bowl(x, 1), x.Zip(x[1..], (a, b) => Sq(a + b) + Sq(a + 1)).Sum()],
            new([0.000153928, 8.44232], [104.441, 87.7661], 1.0621)),
        Problem("binh-korn", "two bowls and two discs", ([0, 0], [5, 3]),
            BinhKorn,
            new([0.000108841, 4.00005], [135.73, 49.9263], 1.0238)),
        Problem("srinivas", "a front along a disc and a line", Box(2, -20, 20),
            Srinivas,
            new([10.1, -217.739], [222.956, 2.58748], 0.74878)),
        Problem("tanaka", "a front on a wavy constraint", Box(2, 0.001, 3.1416),
            Tanaka,
            new([0.0416641, 0.0416641], [1.03845, 1.03845], 0.5178)),
        Problem("osyczka", "five pieces on six constraints", ([0, 0, 1, 0, 1, 0], [10, 10, 5, 6, 5, 10]),
            Osyczka,
            new([-274, 4.00003], [-42.1797, 76], 0.96035)),
        Problem("four-bars", "the volume and deflection of a truss", ([1, 1.4142, 1.4142, 1], [3, 3, 3, 3]),
            FourBars,
            new([1237.84, 0.00276123], [2886.37, 0.04], 0.88764)),
        Problem("welded-beam", "the cost and deflection of a beam", ([0.125, 0.1, 0.1, 0.125], [5, 10, 10, 5]),
            WeldedBeam,
            new([1.86164, 0.00043904], [35.3076, 0.0157592], 1.14109)),
        Problem("three-bowls", "three bowls", Box(4, -2, 2),
            ThreeBowls,
            new([0.00018082, 7.56069e-6, 0.317384], [30.1607, 16.6246, 20.2217], 1.11426)),
    ];

    private static TestProblem Problem(
        string name, string description, (double[] Lower, double[] Upper) box, Func<double[], double[]> outputs,
        TrueFront front)
    {
        double[] start = [.. box.Lower.Zip(box.Upper, (low, high) => low + (0.4 * (high - low)))];
        return new($"front-{name}", $"{front.Ideal.Length} objectives: {description}", start, x => outputs(x)[0])
        {
            TableName = name,
            Region = Curvature.Polyhedron.Create(start.Length, box.Lower, box.Upper, null),
            Outputs = outputs,
            Limits = [.. outputs(start).Skip(front.Ideal.Length).Select(_ => new Limit(double.NegativeInfinity, 0))],
            Front = front,
        };
    }

    private static (double[], double[]) Box(int n, double low, double high) =>
        ([.. Enumerable.Repeat(low, n)], [.. Enumerable.Repeat(high, n)]);

    private static double Sq(double value) => value * value;

    private static double Cos(double share) => Math.Cos(Math.PI * share / 2);

    private static double Sin(double share) => Math.Sin(Math.PI * share / 2);

    private static double Rise(double[] x, int from) => 1 + x[from..].Sum(value => Sq(value - 0.6));

    private static double Well(double[] x, int side) =>
        1 - Math.Exp(-x.Sum(value => Sq(value - (side / Math.Sqrt(3)))));

    private static double Bowl(double[] x, double bottom) => x.Select((value, i) => (i + 1) * Sq(value - bottom)).Sum();

    private static double[] Zdt(double[] x, Func<double, double> shape)
    {
        double height = 1 + (9 * x[1..].Average());
        return [x[0], height * shape(x[0] / height)];
    }

    private static double[] Poloni(double[] x)
    {
        return [1 + Sq(First(1, 2) - First(x[0], x[1])) + Sq(Second(1, 2) - Second(x[0], x[1])),
            Sq(x[0] + 3) + Sq(x[1] + 1)];

        static double First(double a, double b) =>
            (0.5 * Math.Sin(a)) - (2 * Math.Cos(a)) + Math.Sin(b) - (1.5 * Math.Cos(b));

        static double Second(double a, double b) =>
            (1.5 * Math.Sin(a)) - Math.Cos(a) + (2 * Math.Sin(b)) - (0.5 * Math.Cos(b));
    }

    private static double[] BinhKorn(double[] x) =>
    [
        4 * x.Sum(Sq), Sq(x[0] - 5) + Sq(x[1] - 5), Sq(x[0] - 5) + Sq(x[1]) - 25, 7.7 - Sq(x[0] - 8) - Sq(x[1] + 3),
    ];

    private static double[] Srinivas(double[] x) =>
        [2 + Sq(x[0] - 2) + Sq(x[1] - 1), (9 * x[0]) - Sq(x[1] - 1), x.Sum(Sq) - 225, x[0] - (3 * x[1]) + 10];

    private static double[] Tanaka(double[] x) =>
    [
        x[0], x[1], 1 + (0.1 * Math.Cos(16 * Math.Atan(x[0] / x[1]))) - x.Sum(Sq),
        Sq(x[0] - 0.5) + Sq(x[1] - 0.5) - 0.5,
    ];

    private static double[] Osyczka(double[] x) =>
    [
        -((25 * Sq(x[0] - 2)) + Sq(x[1] - 2) + Sq(x[2] - 1) + Sq(x[3] - 4) + Sq(x[4] - 1)), x.Sum(Sq),
        2 - x[0] - x[1], x[0] + x[1] - 6, x[1] - x[0] - 2, x[0] - (3 * x[1]) - 2, Sq(x[2] - 3) + x[3] - 4,
        4 - Sq(x[4] - 3) - x[5],
    ];

    private static double[] FourBars(double[] x) =>
    [
        200 * ((2 * x[0]) + (Math.Sqrt(2) * x[1]) + Math.Sqrt(x[2]) + x[3]),
        0.02 * ((1 / x[0]) + (Math.Sqrt(2) / x[1]) - (Math.Sqrt(2) / x[2]) + (1 / x[3])),
    ];

    private static double[] WeldedBeam(double[] x)
    {
        var (weld, length, height, width) = (x[0], x[1], x[2], x[3]);
        double area = Math.Sqrt(2) * weld * length, arm = Math.Sqrt(Sq(length) + Sq(weld + height)) / 2;
        double direct = 6000 / area;
        double twist = 6000 * (14 + (length / 2)) * arm / (2 * area * ((Sq(length) / 12) + (Sq(weld + height) / 4)));
        return
        [
            (1.10471 * Sq(weld) * length) + (0.04811 * height * width * (14 + length)),
            2.1952 / (width * Math.Pow(height, 3)),
            Math.Sqrt(Sq(direct) + Sq(twist) + (direct * twist * length / arm)) - 13600,
            (504000 / (width * Sq(height))) - 30000, weld - width,
            6000 - (64746.022 * (1 - (0.0282346 * height)) * height * Math.Pow(width, 3)),
        ];
    }

    private static double[] ThreeBowls(double[] x) =>
    [
        Bowl(x, 1), Sq(x[0] + 1) + (3 * Sq(x[1] - 1)) + Sq(x[2] + x[3]) + Sq(x[3]),
        Math.Exp(x[0] + x[1]) + Sq(x[1] + 1) + Sq(x[2] - x[0]) + Sq(x[0]) + (2 * Sq(x[3] + 1)),
    ];
}
