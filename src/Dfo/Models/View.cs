using Dfo.Curvature.Factorizations;

namespace Dfo.Models;

/// <summary>
/// One way to see the variables, with one factored regression. It fits every output, and is the model of those that it
/// makes most likely: its members.
/// </summary>
internal sealed class View
{
    /// <summary>More outputs than this tell nothing new about the weights, so an even sample of them votes.</summary>
    public const int MostVoters = 64;

    /// <summary>In log-likelihood: the best of several transforms fits a little better by chance alone.</summary>
    private const double TransformCharge = 2;

    /// <summary>The vote of an output that is no member, which keeps the view fit to win it over.</summary>
    private const double Guest = 0.1;

    private readonly Design design;
    private readonly Covariance covariance;
    private readonly Regression regression;
    private readonly Polynomials polynomials;
    private readonly Polynomial[] outputs;
    private readonly Polynomial sum;
    private readonly HessianMemory?[] memories;
    private readonly double[] misfits;
    private readonly List<int> fitted = [];
    private InputTransform? input;
    private TrustRegion? region;
    private double[] image = [];
    private int fits;

    /// <summary>The solution without the memory, where there is one.</summary>
    private double[]? own;

    /// <param name="count">The number of outputs.</param>
    /// <param name="first">Any region of the search, for its sizes.</param>
    /// <param name="capacity">The most points in a fit.</param>
    /// <param name="isRandom">Whether the values are random draws.</param>
    /// <param name="mayRemember">Whether earlier Hessians may stand in for points that do not fit.</param>
    public View(int count, TrustRegion first, int capacity, bool isRandom, bool mayRemember)
    {
        int variables = first.Centre.Point.Length, size = first.Size;
        design = new(variables, size, capacity);
        (covariance, regression) = (new(capacity, isRandom), new(capacity, size));
        polynomials = new(design, covariance, variables, size, capacity);
        outputs = [.. Enumerable.Range(0, count).Select(_ => new Polynomial(variables, size, capacity))];
        (sum, misfits, Transforms) = (new(variables, size, capacity), new double[count], new OutputTransform[count]);
        bool remembers = capacity < (size + 1) * (size + 2) / 2 && count == 1 && !isRandom && mayRemember;
        memories = Array.ConvertAll(outputs, _ => remembers ? new HessianMemory(first.Frame) : null);
        Reset();
    }

    public List<int> Members { get; } = [];

    /// <summary>How each output is seen here.</summary>
    public OutputTransform[] Transforms { get; }

    /// <summary>The noise's standard deviation, in typical changes, if it explains much; otherwise 0.</summary>
    public double Noise =>
        covariance.Share(Term.Noise) > Math.Max(1.5, 0.1 * regression.Freedom) ? Math.Sqrt(covariance[Term.Noise]) : 0;

    /// <summary>Among random draws, the variance of one, and that of all beyond a quadratic at one radius.</summary>
    public (double Noise, double Beyond) Variances => (covariance[Term.Noise], covariance[Term.LackOfFit]
        + covariance[Term.Cubic] + covariance[Term.Quartic] + covariance[Term.RoundCubic]
        + covariance[Term.RoundQuartic]);

    public void Reset()
    {
        covariance.Reset();
        region = null;
        Array.Fill(Transforms, OutputTransform.None);
        foreach (var memory in memories) memory?.Clear();
    }

    /// <summary>Factors the covariance of the points, each with its own error. False if it is not finite.</summary>
    public bool Factor(TrustRegion around, Neighbourhood points, double[] errors, InputTransform? transform)
    {
        if (region is not null && regression.Freedom > 0)
            covariance.Rescale(around.Radius / region.Radius, 1 / points.UnitDrift);
        (region, input) = (around, transform);
        Members.Clear();
        fitted.Clear();
        design.Update(around, points, input);
        covariance.Update(design);
        for (int i = 0; i < design.Count; i++) covariance.OwnVariances[i] = Math.Pow(Math.Min(errors[i], 1e50), 2);
        return regression.Factor(covariance, design.Steps, design.Count);
    }

    /// <summary>Fits one output under its most likely transform, and returns its negative log-likelihood.</summary>
    /// <param name="output">Its place among the modelled ones.</param>
    /// <param name="changes">At each point, in the output's unit.</param>
    /// <param name="shifts">Those of the transforms to try, in that unit.</param>
    public double Fit(int output, double[] changes, double[] shifts)
    {
        var (best, lowest) = (OutputTransform.None, double.NaN);
        if (shifts.Length > 0) lowest = Unlikelihood(changes, best);
        foreach (double shift in shifts)
        {
            // A power law is straight only if both sides are in logarithms.
            var candidate = new OutputTransform(shift, IsLogarithm: input is not null);
            if (Unlikelihood(changes, candidate) + TransformCharge is var score && score < lowest)
                (best, lowest) = (candidate, score);
        }

        Transforms[output] = best;
        fitted.Add(output);
        misfits[output] = Solve(outputs[output], changes, best);
        return (shifts.Length > 0 ? lowest : Unlikelihood(misfits[output])) + regression.LogVolume;
    }

    /// <summary>Makes this view the model of an output that it has just fitted.</summary>
    public void Admit(int output, double[] changes, double unit)
    {
        Members.Add(output);
        if (memories[output] is not { } memory || !(unit > 0))
        {
            polynomials.Collect(outputs[output]);
            return;
        }

        // The weights are judged without the memory, which has seen the same points and would mislead the likelihood.
        own = [.. outputs[output].Alpha];
        memory.Follow(region!, unit, isUsed: design.Count == own.Length);
        Solve(outputs[output], changes, Transforms[output], memory);
        polynomials.Collect(outputs[output]);
        polynomials.MoveTo(new double[region!.Size]);
        memory.Learn(hessian => polynomials.Curvature(outputs[output], hessian));
    }

    /// <summary>
    /// Pools what the outputs say about the kernel's weights. One that is all but linear has next to no vote, since
    /// what is left of it is rounding.
    /// </summary>
    public void Reweigh()
    {
        // The inverse is most of a large fit's cost, and there one more point changes the weights little.
        if (regression.Freedom <= 0 || (covariance.Offset == 0 && fits++ % (1 + (design.Count / 160)) != 0)) return;
        double[] says = new double[misfits.Length];
        foreach (int j in fitted) says[j] = Guest;
        foreach (int j in Members) says[j] = 1;
        double mean = Rows.Dot(says, misfits) / says.Sum(), total = 0;
        if (!double.IsNormal(mean)) return;
        double[][] votes = new double[Math.Min(MostVoters, fitted.Count)][];
        for (int v = 0; v < votes.Length; v++)
        {
            int j = fitted[(int)((long)v * fitted.Count / votes.Length)];
            double weight = says[j] * Math.Sqrt(mean / (misfits[j] + (1e-8 * mean)));
            total += weight * misfits[j];
            votes[v] = Vectors.Scaled(own ?? outputs[j].Alpha, Math.Sqrt(weight));
        }

        own = null;
        foreach (double[] vote in votes) Vectors.Scale(vote, total > 0 ? Math.Sqrt(mean / total) : 0);
        covariance.Reweigh(regression.Precision(), votes, mean, regression.Freedom);
    }

    /// <summary>Sets the step at which the following values and derivatives are taken.</summary>
    public void MoveTo(double[] u) => polynomials.MoveTo(image = input?.Map(u) ?? [.. u]);

    public double Value(int output) => polynomials.Value(outputs[output]) + (memories[output]?.Value(image) ?? 0);

    public void Slope(int output, double[] gradient)
    {
        polynomials.Slope(outputs[output], gradient);
        memories[output]?.AddSlope(image, gradient);
        input?.PullBack(gradient);
    }

    /// <summary>Writes the Hessian of a weighted sum of the members.</summary>
    public void Curvature(double[] weights, double[][] hessian)
    {
        Array.Clear(sum.Alpha);
        Array.Clear(sum.Gradient);
        foreach (int j in Members)
        {
            Rows.AddTo(sum.Alpha, weights[j], outputs[j].Alpha.AsSpan(0, design.Count));
            Rows.AddTo(sum.Gradient, weights[j], outputs[j].Gradient);
        }

        polynomials.Collect(sum);
        polynomials.Curvature(sum, hessian);
        foreach (int j in Members) memories[j]?.AddCurvature(hessian, weights[j]);
        if (input is null) return;
        double[] gradient = new double[hessian.Length];
        polynomials.Slope(sum, gradient);
        input.PullBack(gradient, hessian);
    }

    private double Solve(Polynomial output, double[] changes, OutputTransform transform, HessianMemory? memory = null)
    {
        for (int i = 0; i < changes.Length; i++)
            output.Alpha[i] = transform.Apply(changes[i]).Value - (memory?.Value(design.Steps[i]) ?? 0);
        return regression.Solve(output.Alpha.AsSpan(0, changes.Length), output.Gradient);
    }

    /// <summary>A transform is charged for the changes that it shrinks.</summary>
    private double Unlikelihood(double[] changes, OutputTransform transform)
    {
        double shrinking = 0;
        for (int i = 0; i < changes.Length; i++)
        {
            (sum.Alpha[i], double rate) = transform.Apply(changes[i]);
            shrinking += Math.Log(rate);
        }

        return Unlikelihood(regression.Misfit(sum.Alpha.AsSpan(0, changes.Length), sum.Gradient))
            + (regression.Freedom * shrinking / changes.Length);
    }

    private double Unlikelihood(double misfit) => 0.5 * regression.Freedom * Math.Log(misfit + 1e-300);
}
