namespace Dfo.DirectSearch.Search;

/// <summary>The points of a fit, their covariance and its factors, which serve any number of outputs.</summary>
internal sealed class Kernel(SearchState state, Neighbourhood neighbours)
{
    /// <summary>Among random draws the centre's value is itself uncertain, by any typical change.</summary>
    private const double FreeOffset = 10;

    private double radius;
    private int fits;

    public Design Design { get; } = new(state, neighbours.Capacity);

    public Covariance Covariance { get; } =
        new(neighbours.Capacity) { Offset = state.Problem.Options.Stochastic ? FreeOffset : 0 };

    public Regression Regression { get; } = new(neighbours.Capacity, state.Size);

    /// <summary>
    /// The noise's standard deviation, in the fit's unit, if it accounts for much of it; otherwise 0.
    /// </summary>
    public double Noise => Covariance.Share(Term.Noise) > Math.Max(1.5, 0.1 * Regression.Freedom)
        ? Math.Sqrt(Covariance[Term.Noise])
        : 0;

    /// <summary>The number of points to fit: a few more than a quadratic needs, while that is affordable.</summary>
    public static int Capacity(int n) =>
        Math.Min((5 * Coefficients(n) / 4) + 9, Math.Max(Math.Clamp(6 * n, 300, 400), 5 * n / 2));

    public static int Coefficients(int n) => (n + 1) * (n + 2) / 2;

    public void Reset()
    {
        Covariance.Reset();
        radius = 0;
    }

    /// <summary>False if the covariance is not finite.</summary>
    /// <param name="errors">Each neighbour's own error, in the fit's unit.</param>
    /// <param name="unitGrowth">That unit as a multiple of the last.</param>
    /// <param name="bending">How the variables are seen; null for as they are.</param>
    public bool Factor(double[] errors, double unitGrowth, Views.Bending? bending = null)
    {
        if (radius > 0 && Regression.Freedom > 0) Covariance.Rescale(state.Radius / radius, unitGrowth);
        radius = state.Radius;
        Design.Update(neighbours, bending);
        Covariance.Update(Design);
        for (int i = 0; i < Design.Count; i++) Covariance.OwnVariances[i] = Math.Pow(Math.Min(errors[i], 1e50), 2);
        return Regression.Factor(Covariance, Design.Steps, Design.Count);
    }

    // The inverse is most of a large fit's cost, and there one more point changes the weights little.
    public bool IsReweighDue() => Regression.Freedom > 0 && fits++ % (1 + (Design.Count / 160)) == 0;

    /// <summary>Moves the weights toward those that make these solutions likely. It uses up the factors.</summary>
    public void Reweigh(ReadOnlySpan<double[]> alphas, double misfit) =>
        Covariance.Reweigh(Regression.Precision(), alphas, misfit, Regression.Freedom);
}
