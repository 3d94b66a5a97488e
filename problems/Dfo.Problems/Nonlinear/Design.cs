using Dfo.Curvature;

namespace Dfo.Problems.Nonlinear;

/// <summary>A problem whose blackbox gives f and then every constraint. Only the bounds are known beforehand.</summary>
/// <param name="Key">What follows the family's prefix in the name.</param>
/// <param name="Start">The start, within the bounds.</param>
/// <param name="Minimum">The published optimum.</param>
/// <param name="Senses">For each constraint &lt;, = or &gt; against zero, or R for a range from zero.</param>
/// <param name="Outputs">f and the constraints, of x indexed from 1.</param>
internal sealed record Design(string Key, double[] Start, double Minimum, string Senses, Design.Function Outputs)
{
    public const double Infinity = double.PositiveInfinity;

    public delegate double[] Function(FromOne x);

    public double[]? Lower { get; init; }

    public double[]? Upper { get; init; }

    /// <summary>The upper limits of the ranges, in order.</summary>
    public double[] Ranges { get; init; } = [];

    public TestProblem ToProblem(string prefix, string description)
    {
        var ranges = new Queue<double>(Ranges);
        return new((prefix + Key).ToLowerInvariant(), description, Start, x => Outputs(new(x))[0])
        {
            TableName = prefix + Key,
            Minimum = Minimum,
            Region = Polyhedron.Create(Start.Length, Lower, Upper, null),
            Outputs = x => Outputs(new(x)),
            Limits = [.. Senses.Select(sense => sense switch
            {
                '<' => new Limit(-Infinity, 0),
                '>' => new Limit(0, Infinity),
                '=' => new Limit(0, 0),
                _ => new Limit(0, ranges.Dequeue()),
            })],
        };
    }

    /// <summary>Lets a formula read as it was published.</summary>
    public readonly struct FromOne(double[] values)
    {
        public double[] All => values;

        public double this[int i] => values[i - 1];
    }
}
