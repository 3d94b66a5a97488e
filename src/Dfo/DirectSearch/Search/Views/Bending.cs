using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Search.Views;

/// <summary>
/// Sees each positive variable on a scale like the logarithm's, on which the power laws of engineering are nearly
/// straight. The map is asinh(x/softness), so that it reaches 0, and is stretched to have slope 1 at the centre.
/// </summary>
internal sealed class Bending
{
    /// <summary>The softness, in scales, of a variable that may reach 0. Below it the map is straight.</summary>
    private const double SoftAtZero = 0.3;

    private readonly SearchState state;
    private readonly int[] bent;
    private readonly double[] softness, moves, rates, bends, byVariable;
    private readonly double[][] jacobian, product;

    private Bending(SearchState state, int[] bent)
    {
        (this.state, this.bent) = (state, bent);
        int count = state.Centre.Point.Length;
        (softness, moves, rates) = (new double[count], new double[count], [.. Enumerable.Repeat(1.0, count)]);
        (bends, byVariable) = (new double[count], new double[count]);
        (jacobian, product) = (Rows.Create(state.Size, state.Size), Rows.Create(state.Size, state.Size));
    }

    /// <summary>Null if no variable is known to be positive, and free to be bent by itself.</summary>
    public static Bending? For(SearchState state)
    {
        var (region, variables) = (state.Region, state.Problem.Variables);
        int[] bent = [.. Enumerable.Range(0, variables.Start.Length).Where(i =>
            region.Lower[i] >= 0 && region.Lower[i] < region.Upper[i] && !variables.Logarithmic[i]
            && !region.Linear.Any(row => row.IsEquality && row.Row[i] != 0))];
        return bent.Length > 0 ? new(state, bent) : null;
    }

    /// <summary>Replaces a displacement from the centre with its image.</summary>
    public void Apply(double[] displacement)
    {
        foreach (int i in bent)
        {
            double lower = state.Region.Lower[i], centre = state.Centre.Point[i], move = displacement[i];
            softness[i] = lower > 0 ? Math.Max(lower, 1e-2 * centre) : SoftAtZero * state.Scales.Local(i);
            double from = double.Hypot(centre, softness[i]), to = double.Hypot(centre + move, softness[i]);

            // The difference of two asinh, in a form that does not cancel for short moves.
            double sine = centre * (centre + move) > 0
                ? move * ((2 * centre) + move) / (((centre + move) * from) + (centre * to))
                : (((centre + move) * from) - (centre * to)) / softness[i] / softness[i];
            displacement[i] = from * Math.Asinh(sine);
            (rates[i], bends[i]) = (from / to, -from * (centre + move) / (to * to * to));
        }
    }

    /// <summary>Writes the image of a step. The slopes and Hessians below are then those at this step.</summary>
    public void Map(double[] u, double[] image)
    {
        Rows.Combine(state.Frame.Axes, u, moves);
        Vectors.Scale(moves, state.Radius);
        Apply(moves);
        Rows.Multiply(state.Frame.Duals, moves, image);
        Vectors.Scale(image, 1 / state.Radius);
    }

    /// <summary>Replaces a gradient by the image with that by the step.</summary>
    public void PullBack(double[] gradient)
    {
        Rows.Combine(state.Frame.Duals, gradient, byVariable);
        foreach (int i in bent) byVariable[i] *= rates[i];
        Rows.Multiply(state.Frame.Axes, byVariable, gradient);
    }

    /// <summary>The same for a Hessian, given the gradient by the image.</summary>
    public void PullBack(double[] gradient, double[][] hessian)
    {
        var axes = state.Frame.Axes;
        for (int k = 0; k < axes.Length; k++)
        {
            for (int i = 0; i < moves.Length; i++) moves[i] = rates[i] * axes[k][i];
            Rows.Multiply(state.Frame.Duals, moves, jacobian[k]);
            Rows.Multiply(hessian, jacobian[k], product[k]);
        }

        Rows.Combine(state.Frame.Duals, gradient, byVariable);
        for (int k = 0; k < axes.Length; k++)
        {
            for (int i = 0; i < moves.Length; i++) moves[i] = state.Radius * byVariable[i] * bends[i] * axes[k][i];
            Rows.Multiply(axes, moves, hessian[k]);
            for (int l = 0; l < axes.Length; l++) hessian[k][l] += Rows.Dot(jacobian[l], product[k]);
        }
    }
}
