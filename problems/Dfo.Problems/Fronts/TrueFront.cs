using Dfo.Strategies.Fronts;

namespace Dfo.Problems.Fronts;

/// <summary>A problem's whole front: its box, and its hypervolume up to 1.1 times that box.</summary>
internal sealed record TrueFront(double[] Ideal, double[] Nadir, double Volume)
{
    /// <summary>
    /// Makes a judge for one run. It takes each evaluation's outputs, which are the objectives and then numbers that
    /// must not exceed 1e-6, and says what share of the hypervolume is still missing.
    /// </summary>
    public Func<double[], double> Judge()
    {
        var extent = new Extent(Ideal, [.. Nadir.Zip(Ideal, (high, low) => high - low)]);
        double[] corner = Array.ConvertAll(Ideal, _ => 1.1);
        List<double[]> found = [];
        double volume = 0;
        return outputs =>
        {
            if (outputs.Skip(Ideal.Length).All(excess => excess <= 1e-6))
            {
                double[] point = extent.Scaled(outputs[..Ideal.Length]);
                volume += Hypervolume.Added(point, found, corner);
                found.Add(point);
            }

            return 1 - (volume / Volume);
        };
    }
}
