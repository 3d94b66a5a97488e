using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// Where more sides meet than are independent, some that hold nothing back may still leave no way off them, because a
/// positive combination of their normals is zero. So it is at the minimum of max |rᵢ| when all residuals vanish.
/// </summary>
internal static class ImplicitEqualities
{
    /// <summary>The sides that every direction along the fixed ones must run along too, unless it breaks one.</summary>
    public static IEnumerable<ActiveSide> Among(IEnumerable<ActiveSide> sides, SideSpace fixedSides)
    {
        var open = sides.Where(side => !fixedSides.Holds(side))
            .Select(side => (Whole: side, Part: Across(side))).ToList();
        while (open.Count > 1)
        {
            double[] against = new double[open[0].Part.Normal.Length];
            foreach (var (_, part) in open) Vectors.AddScaled(against, -1, part.Normal);
            var held = new Multipliers(against, [.. open.Select(pair => pair.Part)]);

            // What is left over, reversed, is a direction that breaks none of them and leaves at least one.
            double[] left = held.Residual;
            if (Vectors.Normalize(left) <= open.Sum(pair => (1 + held.Weight(pair.Part)) * pair.Part.Error))
                return open.Select(pair => pair.Whole);
            double furthest = open.Max(pair => -Vectors.Dot(pair.Part.Normal, left));
            open.RemoveAll(pair => -Vectors.Dot(pair.Part.Normal, left) >= Math.Min(furthest, 3 * pair.Part.Error));
        }

        return [];

        ActiveSide Across(ActiveSide side)
        {
            double[] normal = fixedSides.Remainder(side.Normal);
            double share = Vectors.Normalize(normal);
            return new ActiveSide(side.Index, normal, 1) { OwnError = fixedSides.ErrorBeside(side) / share };
        }
    }
}
