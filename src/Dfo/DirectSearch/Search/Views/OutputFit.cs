using Dfo.Curvature.Factorizations;
using Dfo.Trials;

namespace Dfo.DirectSearch.Search.Views;

/// <summary>
/// Fits every output that the goal uses, each in the view and under the knee that make its values most likely. So a
/// mass stays linear while a stress that falls with a cube is seen in logarithms.
/// </summary>
internal sealed class OutputFit : IFit, IOutputModels
{
    /// <summary>Knees are tried this far beyond the last value on their short side, in typical changes.</summary>
    private static readonly double[] KneeMargins = [0.3, 1, 3, 10];

    /// <summary>In log-likelihood, so that a tie goes to the plain view.</summary>
    private const double BendingCharge = 1;

    private readonly SearchState state;
    private readonly Neighbourhood neighbours;
    private readonly PrintedDigits digits;
    private readonly int[] modelled;
    private readonly View[] views;
    private readonly double[] errors, changes, values, rates, scaled;
    private readonly double[][] part;
    private readonly Knee[] knees = new Knee[2 * KneeMargins.Length];
    private double[][] slopes = [];

    public OutputFit(SearchState state, Neighbourhood neighbours, PrintedDigits digits)
    {
        (this.state, this.neighbours, this.digits, modelled) =
            (state, neighbours, digits, state.Goal.Compiled.Modelled);
        views = [new(state, neighbours, null)];
        if (!state.Problem.Options.Stochastic && Bending.For(state) is { } bending)
            views = [.. views, new(state, neighbours, bending)];
        (errors, changes) = (new double[neighbours.Capacity], new double[neighbours.Capacity]);
        (values, rates, scaled) =
            (new double[modelled.Length], new double[modelled.Length], new double[modelled.Length]);
        part = Rows.Create(state.Size, state.Size);
    }

    public IOutputModels Outputs => this;

    public double Noise => views.MaxBy(view => view.Members.Count)!.Kernel.Noise * neighbours.TypicalRise();

    private IEnumerable<View> Used => views.Where(view => view.Members.Count > 0);

    public double Unwarp(double gain) => gain;

    public bool Run()
    {
        if (modelled.Length == 0) return true;

        // An outlier's error is as large as its change, so the fit ignores it.
        for (int i = 0; i < neighbours.Count; i++)
            errors[i] = neighbours[i].IsOutlier
                ? neighbours[i].Change * neighbours.UnitDrift
                : Error(neighbours[i].Sample);
        var usable = Array.FindAll(views, view => neighbours.Count > 0 && view.Factor(errors));
        if (usable.Length == 0 || !Enumerable.Range(0, modelled.Length).All(j => Assign(j, usable)))
        {
            Reset();
            return false;
        }

        foreach (var view in usable) view.Reweigh();
        return true;
    }

    public void Reset()
    {
        foreach (var view in views) view.Kernel.Reset();
    }

    public void Rises(double[] u, double[] rises)
    {
        foreach (var view in Used)
        {
            view.Values(u, values);
            foreach (int j in view.Members)
            {
                rises[j] = neighbours.Units[j] * view.Knees[j].Undo(values[j]);
                rates[j] = neighbours.Units[j] * view.Knees[j].Rate(values[j]);
            }
        }
    }

    public void Slopes(double[] u, double[][] slopes)
    {
        foreach (var view in Used) view.Slopes(slopes);
        for (int j = 0; j < modelled.Length; j++) Vectors.Scale(slopes[j], rates[j]);
        this.slopes = slopes;
    }

    public void Curvature(double[] u, double[] weights, double[][] hessian)
    {
        foreach (double[] row in hessian) Array.Clear(row);
        for (int j = 0; j < modelled.Length; j++) scaled[j] = weights[j] * rates[j];
        foreach (var view in Used)
        {
            view.Curvature(scaled, part);
            for (int k = 0; k < hessian.Length; k++) Rows.AddTo(hessian[k], 1, part[k]);
            foreach (int j in view.Members.Where(j => !view.Knees[j].IsNone && scaled[j] != 0))
            {
                for (int k = 0; k < hessian.Length; k++)
                    Rows.AddTo(hessian[k], weights[j] * slopes[j][k] / rates[j] / view.Knees[j].K, slopes[j]);
            }
        }
    }

    /// <summary>False if no view can fit this output.</summary>
    private bool Assign(int output, View[] usable)
    {
        var own = changes.AsSpan(0, neighbours.Count);
        double unit = neighbours.Units[output], centre = state.Centre.Outputs[modelled[output]];
        for (int i = 0; i < own.Length; i++)
        {
            bool isBlank = neighbours[i].IsOutlier || unit == 0;
            own[i] = isBlank ? 0 : (neighbours[i].Sample.Outputs[modelled[output]] - centre) / unit;
        }

        int freedom = own.Length - state.Size;
        bool mayWarp = freedom >= 2 && modelled.Length <= View.MostVoters && !state.Problem.Options.Stochastic;
        var candidates = mayWarp ? Knees(own) : [];
        (View? View, double Score) best = (null, double.PositiveInfinity);
        foreach (var view in usable)
        {
            double score = view.Fit(output, own, candidates) + (view == views[0] ? 0 : BendingCharge);
            if (score < best.Score && (best.View is null || freedom > 0)) best = (view, score);
        }

        best.View?.Members.Add(output);
        return best.View is not null;
    }

    private Knee[] Knees(ReadOnlySpan<double> own)
    {
        double least = Math.Min(0, System.Numerics.Tensors.TensorPrimitives.Min(own));
        double most = Math.Max(0, System.Numerics.Tensors.TensorPrimitives.Max(own));
        double typical = Math.Min(1, Math.Max(Math.Min(-least, most), 0.1));
        foreach (var (k, margin) in KneeMargins.Index())
            (knees[2 * k], knees[(2 * k) + 1]) = (new((margin * typical) - least), new((-margin * typical) - most));
        return knees;
    }

    /// <summary>The root mean square of the errors that rounding has left in the outputs, each in its unit.</summary>
    private double Error(Sample sample)
    {
        double squares = 0;
        int count = 0;
        for (int j = 0; j < modelled.Length; j += 1 + (modelled.Length / View.MostVoters), count++)
        {
            double unit = neighbours.Units[j];
            squares += unit > 0 ? Math.Pow(digits.Error(modelled[j], sample) / unit, 2) : 0;
        }

        return Math.Sqrt(squares / count);
    }
}
