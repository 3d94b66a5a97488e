using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using MathNet.Numerics;

namespace Dfo.Models;

/// <summary>
/// What the good and bad points say about one smooth edge. It is a Bayesian probit classifier: a point is bad where a
/// quadratic in its step is positive, and expectation propagation keeps a normal belief in the coefficients.
/// </summary>
internal sealed class EdgeClassifier
{
    private readonly double[] mean;
    private readonly double[][] covariance;
    private readonly List<Site> sites = [];

    /// <summary>The belief before any point, for this many features.</summary>
    public EdgeClassifier(int features) => (mean, covariance) = (new double[features], Rows.Identity(features));

    public EdgeClassifier(EdgeClassifier other)
    {
        (mean, covariance) = ([.. other.mean], Array.ConvertAll(other.covariance, row => row.ToArray()));
        sites = other.sites.ConvertAll(site => site with { });
    }

    public static double Normal(double z) => 0.5 * SpecialFunctions.Erfc(-z / Math.Sqrt(2));

    /// <summary>The quadratic's expected value at a point, and its standard deviation there.</summary>
    public (double Mean, double Deviation) At(EdgeFeatures point) => (
        Rows.Dot(point.Values, mean),
        Math.Sqrt(Math.Max(0, Rows.Dot(point.Values, Frame.Product(covariance, point.Values))) + point.Variance));

    public double ChanceOfBad(EdgeFeatures point)
    {
        var (value, deviation) = At(point);
        return Normal(value / deviation);
    }

    public void Add(EdgeFeatures point, bool isBad)
    {
        sites.Add(new(point, isBad ? 1 : -1));
        Update(sites[^1]);
    }

    /// <summary>Goes over all points again, since each was taken in before the later ones were known.</summary>
    public void Refine(int sweeps)
    {
        for (double change = 1; sweeps-- > 0 && change > 0.05 && sites.Count > 0;) change = sites.Max(Update);
    }

    /// <summary>Matches one point's moments, and returns by how many deviations that moved the belief there.</summary>
    private double Update(Site site)
    {
        double[] image = Frame.Product(covariance, site.Point.Values);
        double variance = Rows.Dot(image, site.Point.Values), value = Rows.Dot(mean, site.Point.Values);
        double without = 1 / ((1 / variance) - site.Precision), centre = without * ((value / variance) - site.Shift);
        double spread = Math.Sqrt(without + site.Point.Variance), z = site.Side * centre / spread;
        if (!(without > 0) || (z > 5 && site.Precision == 0)) return 0;

        // Labels that no quadratic explains would shrink the belief to nothing, so their pull is limited.
        z = Math.Clamp(z, -4, 8);
        double hazard = Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI) / Normal(z);
        double matched = centre + (site.Side * without * hazard / spread);
        double narrowed = without * (1 - (without * hazard * (z + hazard) / (spread * spread)));
        double precision = (1 / narrowed) - (1 / without), shift = (matched / narrowed) - (centre / without);
        double added = precision - site.Precision, damping = 1 + (added * variance);
        Rows.AddTo(mean, (shift - site.Shift - (added * value)) / damping, image);
        for (int k = 0; k < mean.Length; k++) Rows.AddTo(covariance[k], -added * image[k] / damping, image);
        (site.Precision, site.Shift) = (precision, shift);
        return Math.Abs(matched - value) / Math.Sqrt(narrowed);
    }

    private sealed record Site(EdgeFeatures Point, int Side)
    {
        public double Precision { get; set; }

        public double Shift { get; set; }
    }
}

/// <summary>The terms of an edge's quadratic at a step, and the variance of what they leave out.</summary>
internal sealed record EdgeFeatures(double[] Values, double Variance)
{
    /// <summary>With more variables than this, products of two different ones are left out.</summary>
    private const int MostCoupled = 6;

    /// <summary>An edge is expected to lie about a radius away, and to bend over about one scale.</summary>
    public static EdgeFeatures Of(double[] step, double radius)
    {
        double squared = Rows.Dot(step, step);
        bool isCoupled = step.Length <= MostCoupled;
        List<double> values = [radius, .. step];
        for (int i = 0; i < step.Length; i++)
        {
            for (int j = isCoupled ? 0 : i; j <= i; j++) values.Add(step[i] * step[j] / 2);
        }

        double rest = 0.15 * squared * ((isCoupled ? 0 : 1) + Math.Sqrt(squared));
        return new([.. values], (rest * rest) + (1e-6 * (squared + (1e-6 * radius * radius))));
    }
}
