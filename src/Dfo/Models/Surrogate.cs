using Dfo.Curvature.Factorizations;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>
/// The model of every output that the goal uses, be that one number or thousands. Each is a Gaussian process under the
/// transforms of its inputs and of itself that make its values most likely. Steps u are in units of the radius.
/// </summary>
internal sealed class Surrogate
{
    /// <summary>In log-likelihood, so that a tie goes to the untransformed variables.</summary>
    private const double InputCharge = 1;

    private readonly Problem problem;
    private readonly int[] modelled;
    private readonly int kinds;
    private readonly bool isRandom;
    private double[] weighted = [];
    private readonly View[] views, owners;
    private readonly double[] rates, bends;
    private readonly double[][] slopes, part;

    public Surrogate(Problem problem, YesNoOutputs yesNo, TrustRegion first, int capacity, bool isRandom = false)
    {
        this.isRandom = isRandom;
        (this.problem, modelled, Region) = (problem, problem.Goal.Compiled.Modelled, first);
        Points = new(problem, yesNo, capacity);

        // Random outputs differ in how much they scatter beside their signal, so a few get views of their own.
        kinds = InputTransform.Positive(problem.Variables).Length > 0 && problem.Uses(Part.InputTransform) ? 2 : 1;
        int groups = isRandom && modelled.Length <= 16 ? modelled.Length : 1;
        views = [.. Enumerable.Range(0, kinds * groups).Select(
            _ => new View(modelled.Length, first, capacity, isRandom, problem.Uses(Part.HessianMemory)))];
        owners = new View[modelled.Length];
        (rates, bends) = (new double[modelled.Length], new double[modelled.Length]);
        (slopes, part) = (Rows.Create(modelled.Length, first.Size), Rows.Create(first.Size, first.Size));
    }

    /// <summary>Where the last fit was made.</summary>
    public TrustRegion Region { get; private set; }

    public Neighbourhood Points { get; }

    /// <summary>The merit's standard deviation if noise accounts for much of the fit, and otherwise 0.</summary>
    public double Noise => views.MaxBy(view => view.Members.Count)!.Noise * Points.TypicalRise(Region.Size);

    private IEnumerable<View> Used => views.Where(view => view.Members.Count > 0);

    /// <summary>The number of points to fit: a few more than a quadratic needs, while that is affordable.</summary>
    public static int Capacity(int n) =>
        Math.Min((5 * (n + 1) * (n + 2) / 8) + 9, Math.Max(Math.Clamp(6 * n, 300, 400), 5 * n / 2));

    /// <summary>Among random draws, the standard deviation of one draw of an output at the centre.</summary>
    public double Scatter(int output) => Points.Units[output] * Math.Sqrt(owners[output].Variances.Noise);

    /// <summary>
    /// For the sum whose curvature was last asked for, the variance of one draw, that of all beyond a quadratic at one
    /// radius, and the square of the slope.
    /// </summary>
    public (double Noise, double Beyond, double Slope) Variances => (
        Pooled(j => owners[j].Variances.Noise), Pooled(j => owners[j].Variances.Beyond),
            Pooled(j => Rows.Dot(slopes[j], slopes[j])));

    /// <summary>Forgets all that was learned from earlier fits.</summary>
    public void Reset() => Array.ForEach(views, view => view.Reset());

    /// <summary>Fits the neighbourhood as it stands. False if its values allow no model.</summary>
    /// <param name="region">The region to which the neighbourhood was updated.</param>
    /// <param name="scale">Each variable's scale there.</param>
    /// <param name="errors">The error of each value.</param>
    public bool Fit(TrustRegion region, double[] scale, OutputErrors errors)
    {
        Region = region;
        if (modelled.Length == 0) return true;

        // An outlier's error is as large as its change, so the fit ignores it.
        double[] own = [.. Points.Select(point => point.IsOutlier ? point.Change * Points.UnitDrift : Error(point))];
        View[] usable = [.. views.Where((view, k) =>
            Points.Count > 0 && view.Factor(region, Points, own, k % kinds == 0 ? null : new(region, scale)))];
        if (usable.Length == 0
            || !Enumerable.Range(0, modelled.Length).All(j => Assign(j, [.. usable.Where(view => Serves(view, j))])))
        {
            Reset();
            return false;
        }

        foreach (var view in usable) view.Reweigh();
        return true;

        // The root mean square of the outputs' errors, each in its unit.
        double Error(Neighbour point)
        {
            double squares = 0, count = 0;
            for (int j = 0; j < modelled.Length; j += 1 + (modelled.Length / View.MostVoters), count++)
                squares += Points.Units[j] > 0
                    ? Math.Pow((isRandom ? 0 : errors.Error(modelled[j], point.Sample)) / Points.Units[j], 2)
                    : 0;
            return Math.Sqrt(squares / count);
        }
    }

    /// <summary>Writes each modelled output's change from the centre.</summary>
    public void Changes(double[] u, double[] changes)
    {
        foreach (var view in Used)
        {
            view.MoveTo(u);
            foreach (int j in view.Members)
            {
                var (change, rate, bend) = view.Transforms[j].Undo(view.Value(j));
                double unit = Points.Units[j];
                (changes[j], rates[j], bends[j]) = (unit * change, unit * rate, unit * bend);
            }
        }
    }

    /// <summary>Writes one output's gradient, at the step of the last changes.</summary>
    public void Slope(int output, Span<double> gradient)
    {
        owners[output].Slope(output, slopes[output]);
        slopes[output].CopyTo(gradient);
        Vectors.Scale(gradient, rates[output]);
    }

    /// <summary>Writes the Hessian of the outputs' weighted sum, once all their slopes have been taken.</summary>
    public void Curvature(ReadOnlySpan<double> weights, double[][] hessian)
    {
        Array.ForEach(hessian, Array.Clear);
        double[] scaled = weighted = [.. rates];
        for (int j = 0; j < scaled.Length; j++) scaled[j] *= weights[j];
        foreach (var view in Used)
        {
            view.Curvature(scaled, part);
            for (int k = 0; k < hessian.Length; k++) Rows.AddTo(hessian[k], 1, part[k]);
        }

        for (int j = 0; j < scaled.Length; j++)
        {
            for (int k = 0; k < hessian.Length && bends[j] * weights[j] != 0; k++)
                Rows.AddTo(hessian[k], weights[j] * bends[j] * slopes[j][k], slopes[j]);
        }
    }

    private double Pooled(Func<int, double> variance) =>
        weighted.Select((weight, j) => weight * weight * variance(j)).Sum();

    private bool Serves(View view, int output) => views.Length == kinds || Array.IndexOf(views, view) / kinds == output;

    /// <summary>Gives an output to the view that explains it best. False if none can fit it.</summary>
    private bool Assign(int output, View[] usable)
    {
        double unit = Points.Units[output], centre = Region.Centre.Outputs[modelled[output]];
        double[] changes = new double[Points.Count];
        for (int i = 0; i < changes.Length && unit > 0; i++)
            changes[i] = Points[i].IsOutlier ? 0 : (Points[i].Sample.Outputs[modelled[output]] - centre) / unit;
        int freedom = changes.Length - Region.Size;
        bool mayTransform = freedom >= 2 && modelled.Length <= View.MostVoters && problem.Uses(Part.OutputTransform);
        double[] shifts = mayTransform ? [.. Shifts(changes), .. AtZero(changes, centre / unit)] : [];
        (View? View, double Score) best = (null, double.PositiveInfinity);
        foreach (var view in usable)
        {
            double score =
                view.Fit(output, changes, shifts) + (Array.IndexOf(views, view) % kinds == 0 ? 0 : InputCharge);
            if (score < best.Score && (best.View is null || freedom > 0)) best = (view, score);
        }

        best.View?.Admit(output, changes, unit);
        owners[output] = best.View ?? views[0];
        return best.View is not null;
    }

    /// <summary>Scatter that is a share of the value is even in its logarithm, whose pole lies at 0.</summary>
    private double[] AtZero(double[] changes, double centre) =>
        isRandom && double.IsNormal(centre) && Array.TrueForAll(changes, change => change / centre > -1)
            ? [centre]
            : [];

    /// <summary>Shifts that put the pole ever further beyond the lowest value, and beyond the highest.</summary>
    private static double[] Shifts(double[] changes)
    {
        double least = Math.Min(0, changes.Min()), most = Math.Max(0, changes.Max());
        double typical = Math.Clamp(Math.Min(-least, most), 0.1, 1);
        return [..
            from margin in (double[])[0.3, 1, 3, 10]
            from shift in (double[])[(margin * typical) - least, (-margin * typical) - most]
            select shift];
    }
}
