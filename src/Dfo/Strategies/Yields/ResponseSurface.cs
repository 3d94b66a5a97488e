using Dfo.Curvature.Factorizations;

namespace Dfo.Strategies.Yields;

/// <summary>
/// One output over the whole range of the tolerances, by Bayesian regression on polynomial terms. The search's
/// surrogate is exact at its centre and serves a few steps; this must be as good in the tails, and cheap enough to
/// evaluate for some 100,000 parts.
/// </summary>
internal sealed class ResponseSurface
{
    /// <summary>Variances are relative to the plane's misfit, so this leaves the plane free.</summary>
    private const double PlaneVariance = 1e3, LeastVariance = 1e-7;

    private const int Updates = 6;

    private readonly Form form;
    private readonly Terms terms;
    private readonly double[] coefficients, scratch;

    private ResponseSurface(Form form, double[][] points, double[] values)
    {
        this.form = form;
        var (plane, residuals) = Plane(points, values);
        terms = new(plane[1..]);
        (coefficients, scratch) = (new double[terms.Count], new double[terms.Count]);
        plane.CopyTo(coefficients, 0);
        double size = Vectors.Norm(residuals) / Math.Sqrt(values.Length);
        double[] misses = size > 0 ? Regress(points, [.. residuals.Select(r => r / size)], size) : residuals;
        LeftOut = [.. values.Zip(misses, (value, miss) => form.Restore(value - miss))];
    }

    /// <summary>For each part, what the others predict for it.</summary>
    public double[] LeftOut { get; }

    /// <summary>Tries the output as it is, and under those logarithms that bring it nearest to a plane.</summary>
    public static ResponseSurface Fit(double[][] offsets, double[][] logarithms, double[] values)
    {
        int sign = Math.Sign(values[0]);
        bool hasOneSign = sign != 0 && Array.TrueForAll(values, value => Math.Sign(value) == sign);
        Form plain = new(false, 0, values[0]);
        if (Array.TrueForAll(values, value => value == values[0])) return Of(plain);
        Form[] others =
            hasOneSign ? [new(true, 0, values[0]), new(false, sign, 0), new(true, sign, 0)] : [new(true, 0, values[0])];
        return new[] { plain, others.MinBy(PlaneMisfit) }.Select(Of).MinBy(surface => Misfit(surface.LeftOut))!;

        ResponseSurface Of(Form form) =>
            new(form, form.TakesLogs ? logarithms : offsets, [.. values.Select(form.Apply)]);

        double Misfit(IEnumerable<double> predicted) =>
            predicted.Zip(values, (a, b) => Math.Abs(a - b)).Sum() is var sum && double.IsFinite(sum)
                ? sum
                : double.MaxValue;

        double PlaneMisfit(Form form) => Misfit(
            Plane(form.TakesLogs ? logarithms : offsets, [.. values.Select(form.Apply)]).Residuals
                .Zip(values, (residual, value) => form.Restore(form.Apply(value) - residual)));
    }

    public double Predict(double[] offsets, double[] logarithms)
    {
        terms.Evaluate(form.TakesLogs ? logarithms : offsets, scratch);
        return form.Restore(Rows.Dot(scratch, coefficients));
    }

    private static (double[] Coefficients, double[] Residuals) Plane(double[][] points, double[] values)
    {
        double[][] rows = [.. points.Select(point => (double[])[1, .. point])], normal = Rows.Triangle(rows[0].Length);
        double[] plane = new double[normal.Length];
        foreach (var (row, value) in rows.Zip(values))
        {
            Rows.AddTo(plane, value, row);
            for (int i = 0; i < row.Length; i++) Rows.AddTo(normal[i].AsSpan(0, i + 1), row[i], row.AsSpan(0, i + 1));
        }

        for (int i = 0; i < plane.Length; i++) normal[i][i] += 1e-9;
        Cholesky.Factor(normal);
        Cholesky.Forward(normal, plane);
        Cholesky.Backward(normal, plane);
        return (plane, [.. rows.Zip(values, (row, value) => value - Rows.Dot(row, plane))]);
    }

    /// <summary>
    /// Adds the terms that explain the plane's residuals, and returns the miss at each part if it is left out. MacKay's
    /// updates find the likeliest variance of each group, and of the remainder that no term explains.
    /// </summary>
    private double[] Regress(double[][] points, double[] residuals, double size)
    {
        int count = points.Length;
        double[][] rows = Rows.Create(count, terms.Count), factor = Rows.Triangle(count);
        double[][] precision = Rows.Triangle(count), work = Rows.Create(count, count);
        for (int i = 0; i < count; i++) terms.Evaluate(points[i], rows[i]);
        double[][][] grams =
        [
            .. terms.Groups.Select(group => Gram((i, j) => Rows.Dot(rows[i].AsSpan(group), rows[j].AsSpan(group)))),
            Gram((i, j) => i == j ? 1 : 0),
        ];
        double[] variances = [.. grams.Select(gram => 0.3 * count / (1e-9 + gram.Sum(row => row[^1])))], weights = [];
        (variances[0], variances[^1]) = (PlaneVariance, 0.03);
        for (int update = 0; update <= Updates; update++)
        {
            while (!Factor()) variances[^1] *= 100;
            weights = [.. residuals];
            Cholesky.Forward(factor, weights);
            Cholesky.Backward(factor, weights);
            Cholesky.Invert(factor, precision, work);
            for (int g = 1; g < grams.Length && update < Updates; g++)
                variances[g] = Math.Clamp(variances[g] * Growth(grams[g]), LeastVariance, PlaneVariance);
        }

        foreach (var (g, group) in terms.Groups.Index())
        {
            for (int i = 0; i < count; i++)
                Rows.AddTo(coefficients.AsSpan(group), size * variances[g] * weights[i], rows[i].AsSpan(group));
        }

        return [.. weights.Select((weight, i) => size * weight / precision[i][i])];

        double[][] Gram(Func<int, int, double> entry) =>
            [.. Enumerable.Range(0, count).Select(i => Enumerable.Range(0, i + 1).Select(j => entry(i, j)).ToArray())];

        bool Factor()
        {
            for (int i = 0; i < count; i++)
            {
                Array.Clear(factor[i]);
                for (int g = 0; g < grams.Length; g++)
                    Rows.AddTo(factor[i].AsSpan(0, i + 1), variances[g], grams[g][i]);
            }

            return Cholesky.Factor(factor);
        }

        double Growth(double[][] gram)
        {
            double seen = 0, expected = 0;
            for (int i = 0; i < count; i++)
            {
                seen += weights[i] * ((2 * Rows.Dot(gram[i], weights.AsSpan(0, i + 1))) - (gram[i][i] * weights[i]));
                expected += (2 * Rows.Dot(gram[i], precision[i].AsSpan(0, i + 1))) - (gram[i][i] * precision[i][i]);
            }

            return expected > 0 ? seen / expected : 1;
        }
    }

    /// <param name="TakesLogs">Whether the inputs are the variables' logarithms.</param>
    /// <param name="Sign">The output's sign if its logarithm is modelled, and otherwise 0.</param>
    /// <param name="Origin">Subtracted first, so that an output that never changes is predicted exactly.</param>
    private readonly record struct Form(bool TakesLogs, int Sign, double Origin)
    {
        public double Apply(double value) => Sign == 0 ? value - Origin : Math.Log(Sign * value);

        public double Restore(double value) => Sign == 0 ? value + Origin : Sign * Math.Exp(value);
    }
}
