using Dfo.DirectSearch.Search;

namespace Dfo.Tests.DirectSearch.Search;

public class WarpTests
{
    [Theory]
    [InlineData(0.3)]
    [InlineData(2)]
    [InlineData(500)]
    public void Matches_the_Box_Cox_transform_its_slope_and_its_inverse(double rise)
    {
        var warp = new Warp(2);
        static double BoxCox(double change) => 8 * (Math.Pow(1 + (change / 2), 0.25) - 1);
        double gain = 2 * rise / (1 + rise);

        Assert.Equal(BoxCox(rise), warp.Apply(rise), 1e-12);
        Assert.Equal(Math.Log((BoxCox(rise + 1e-4) - BoxCox(rise - 1e-4)) / 2e-4), warp.LogSlope(rise), 1e-6);
        Assert.Equal(gain, warp.Gain(-BoxCox(-gain)), 1e-12);
        Assert.Equal((rise, rise), (Warp.None.Apply(rise), Warp.None.Gain(rise)));
    }
}
