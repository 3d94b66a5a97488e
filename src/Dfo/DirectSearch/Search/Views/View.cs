using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search.Views;

/// <summary>
/// One way to see the variables, with one factored regression. It fits every output, and is the model of those that it
/// makes most likely: its members.
/// </summary>
internal sealed class View
{
    /// <summary>More outputs than this tell nothing new about the weights, so an even sample of them votes.</summary>
    public const int MostVoters = 64;

    /// <summary>In log-likelihood: the best of several knees fits a little better by chance alone.</summary>
    private const double KneeCharge = 2;

    /// <summary>The vote of an output that is no member, which keeps the view fit to win it over.</summary>
    private const double Guest = 0.1;

    private readonly Neighbourhood neighbours;
    private readonly Bending? bending;
    private readonly OutputModels models;
    private readonly double[] misfits, image, gradient, trial;
    private readonly double[][] votes;

    public View(SearchState state, Neighbourhood neighbours, Bending? bending)
    {
        (this.neighbours, this.bending, Kernel) = (neighbours, bending, new(state, neighbours));
        int count = state.Goal.Compiled.Modelled.Length;
        models = new OutputModels(Kernel.Design, Kernel.Covariance, state.Size, neighbours.Capacity, count);
        (misfits, Knees) = (new double[count], new Knee[count]);
        (image, gradient, trial) = (new double[state.Size], new double[state.Size], new double[neighbours.Capacity]);
        votes = Rows.Create(Math.Min(MostVoters, count), neighbours.Capacity);
    }

    public Kernel Kernel { get; }

    public List<int> Members { get; } = [];

    /// <summary>How each output is seen here.</summary>
    public Knee[] Knees { get; }

    public bool Factor(double[] errors)
    {
        Members.Clear();
        return Kernel.Factor(errors, 1 / neighbours.UnitDrift, bending);
    }

    /// <summary>Fits one output under its most likely knee, and returns its negative log-likelihood.</summary>
    /// <param name="output">Its place among the modelled ones.</param>
    /// <param name="changes">At each neighbour, in the output's unit.</param>
    /// <param name="knees">The candidates, in that unit.</param>
    public double Fit(int output, ReadOnlySpan<double> changes, ReadOnlySpan<Knee> knees)
    {
        var (best, lowest) = (Knee.None, knees.Length > 0 ? Unlikelihood(changes, Knee.None) : 0);
        foreach (var knee in knees)
        {
            if (Unlikelihood(changes, knee) + KneeCharge is var score && score < lowest) (best, lowest) = (knee, score);
        }

        var alpha = models.Alphas[output].AsSpan(0, changes.Length);
        for (int i = 0; i < alpha.Length; i++) alpha[i] = best.Apply(changes[i]);
        misfits[output] = Kernel.Regression.Solve(alpha, models.Gradients[output]);
        Knees[output] = best;
        return (knees.Length > 0 ? lowest : Unlikelihood(misfits[output])) + Kernel.Regression.LogVolume;
    }

    /// <summary>
    /// Pools what the outputs say about the kernel's weights. One that is all but linear has next to no vote, since
    /// what is left of it is rounding.
    /// </summary>
    public void Reweigh()
    {
        if (!Kernel.IsReweighDue()) return;
        bool[] isMember = new bool[misfits.Length];
        foreach (int j in Members) isMember[j] = true;
        double mean = misfits.Select((misfit, j) => isMember[j] ? misfit : Guest * misfit).Sum()
            / isMember.Sum(member => member ? 1 : Guest);
        double total = 0;
        if (!double.IsNormal(mean)) return;
        for (int v = 0; v < votes.Length; v++)
        {
            int j = (int)((long)v * misfits.Length / votes.Length);
            double weight = (isMember[j] ? 1 : Guest) * Math.Sqrt(mean / (misfits[j] + (1e-8 * mean)));
            total += weight * misfits[j];
            Array.Clear(votes[v]);
            Rows.AddTo(votes[v], Math.Sqrt(weight), models.Alphas[j].AsSpan(0, neighbours.Count));
        }

        foreach (double[] vote in votes) Vectors.Scale(vote, total > 0 ? Math.Sqrt(mean / total) : 0);
        Kernel.Reweigh(votes, mean);
    }

    /// <summary>Writes the members' values, as they are seen here. What follows is at this step.</summary>
    public void Values(double[] u, double[] values)
    {
        if (bending is null) u.CopyTo(image, 0);
        else bending.Map(u, image);
        models.Rises(image, Members, values);
    }

    public void Slopes(double[][] slopes)
    {
        models.Slopes(image, Members, slopes);
        foreach (int j in Members) bending?.PullBack(slopes[j]);
    }

    public void Curvature(double[] weights, double[][] hessian)
    {
        models.Curvature(image, Members, weights, gradient, hessian);
        bending?.PullBack(gradient, hessian);
    }

    /// <summary>The slopes charge a knee for the changes that it shrinks.</summary>
    private double Unlikelihood(ReadOnlySpan<double> changes, Knee knee)
    {
        var values = trial.AsSpan(0, changes.Length);
        double shrinking = 0;
        for (int i = 0; i < values.Length; i++) shrinking += (values[i] = knee.Apply(changes[i])) / knee.K;
        return Unlikelihood(Kernel.Regression.Misfit(values, gradient))
            + (Kernel.Regression.Freedom * shrinking / values.Length);
    }

    private double Unlikelihood(double misfit) => 0.5 * Kernel.Regression.Freedom * Math.Log(misfit + 1e-300);
}
