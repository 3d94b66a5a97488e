using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using Dfo.DirectSearch.Search;

namespace Dfo.DirectSearch.Ridges;

/// <summary>Tells a ridge from a model that is merely poor, by a few values along a step that failed.</summary>
internal sealed class RidgeSigns(SearchState state, NoiseLevel noise, ModelSearch search)
{
    /// <summary>From this close, in scales, a smooth objective is a cubic along any step.</summary>
    private const double Close = 0.01;

    /// <summary>A test is due after so many steps that fell far short of the model.</summary>
    private const int Suspicious = 6;

    /// <summary>The share of the second differences that a third must reach.</summary>
    private const double Sharp = 0.4;

    private int tests;
    private int missesAtTest;

    /// <summary>Whether the values along the last step turn a corner, which noise does not explain.</summary>
    public async ValueTask<bool> AreSeenAsync()
    {
        bool isDue = search.WasTried && !search.HasFailed && search.Misses - missesAtTest >= Suspicious * (1 + tests)
            && search.Point.Select((x, i) => Math.Abs(x - state.Centre.Point[i]) / state.Scales.Local(i)).Max() < Close;
        if (!isDue || noise.IsSignificant || state.Goal.Compiled.Modelled.Length == 0) return false;
        (missesAtTest, tests) = (search.Misses, tests + 1);
        state.Enter(Phase.Poll);
        double[] move = [.. search.Point.Zip(state.Centre.Point, (a, b) => a - b)];
        if (Array.Exists(state.Problem.Variables.Lattice.Discrete, i => move[i] != 0)) return false;

        // The centre itself may lie on the ridge, so the line passes through it where there is room.
        double room =
            Feasibility.Room(state.Region, state.Centre.Point, Vectors.Scaled(move, -1), state.Scales.Local());
        double from = room >= 1 ? -1 : 0;
        var line = await state.Evaluator.SamplesAsync([.. Enumerable.Range(0, 5).Select(k => k == 4
            ? search.Point
            : Feasibility.Move(state.Region, state.Centre.Point, Vectors.Scaled(move, from + ((1 - from) * k / 4))))]);
        if (line.Any(sample => sample is not { Failed: false })) return false;

        // The goal's own kinks are known, so it is the outputs that must show one.
        double corner = state.Goal.Compiled.Modelled.Max(
            j => Corner([.. line.Select(sample => sample!.Outputs[j])], noise.Digits.Error(j, line[0]!)));
        if (!(corner > Sharp)) return false;
        await noise.MeasureAsync();
        return !noise.IsSignificant || search.Miss > 30 * noise.Bound;
    }

    private static double Corner(double[] values, double error)
    {
        double[] second = [.. Enumerable.Range(0, 3).Select(k => values[k] - (2 * values[k + 1]) + values[k + 2])];
        double third = Math.Max(Math.Abs(second[0] - second[1]), Math.Abs(second[1] - second[2]));
        return third > (100 * error) + (1e-2 * (values.Max() - values.Min()))
            ? third / Vectors.SumOfMagnitudes(second)
            : 0;
    }
}
