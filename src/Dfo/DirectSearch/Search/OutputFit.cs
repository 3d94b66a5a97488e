using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search;

/// <summary>Solves one factored regression for every output, and pools what they say about the kernel's weights.</summary>
internal sealed class OutputFit(SearchState state, Neighbourhood neighbours, OutputModels models)
{
    /// <summary>More outputs than this tell nothing new about the weights, so an even sample of them votes.</summary>
    public const int MostVoters = 64;

    private static double Evenness => Tune.Get("even", 0.5);

    private readonly int[] modelled = state.Goal.Compiled.Modelled;
    private readonly double[] misfits = new double[state.Goal.Compiled.Modelled.Length];
    private readonly double[][] votes = Rows.Create(Math.Min(MostVoters, state.Goal.Compiled.Modelled.Length), neighbours.Capacity);

    /// <summary>The mean misfit, with each output in its own unit.</summary>
    public double Solve(Regression regression)
    {
        double[] centre = state.Centre.Outputs, units = neighbours.Units;
        for (int i = 0; i < neighbours.Count; i++)
        {
            double[] outputs = neighbours[i].Sample.Outputs;
            for (int j = 0; j < modelled.Length; j++)
                models.Alphas[j][i] = neighbours[i].IsOutlier || units[j] == 0 ? 0 : (outputs[modelled[j]] - centre[modelled[j]]) / units[j];
        }

        for (int j = 0; j < modelled.Length; j++)
        {
            var alpha = models.Alphas[j].AsSpan(0, neighbours.Count);
            misfits[j] = regression.Solve(alpha, models.Gradients[j]);
            Vectors.Scale(alpha, units[j]);
            Vectors.Scale(models.Gradients[j], units[j]);
        }

        return misfits.Average();
    }

    /// <summary>
    /// Vectors whose outer products add up to the pooled α·αᵀ, of the mean misfit. An output that is all but linear has
    /// next to no vote, since what is left of it is rounding.
    /// </summary>
    public double[][] Votes()
    {
        double mean = misfits.Average(), total = 0;
        for (int v = 0; v < votes.Length; v++)
        {
            int j = (int)((long)v * modelled.Length / votes.Length);
            double weight = Math.Pow(mean / (misfits[j] + (1e-8 * mean)), Evenness);
            total += weight * misfits[j];
            Array.Clear(votes[v]);
            if (misfits[j] > 0) Rows.AddTo(votes[v], Math.Sqrt(weight) / neighbours.Units[j], models.Alphas[j].AsSpan(0, neighbours.Count));
        }

        foreach (double[] vote in votes) Vectors.Scale(vote, total > 0 ? Math.Sqrt(mean / total) : 0);
        return votes;
    }
}
