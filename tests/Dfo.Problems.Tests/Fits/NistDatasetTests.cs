using Dfo.Problems.Fits;

namespace Dfo.Problems.Tests.Fits;

public class NistDatasetTests
{
    // Lanczos1 fits to 1e-25, which the eleven digits of its certified values cannot show.
    [FactNeeding(Need.Shared)]
    public void Each_model_gives_the_certified_sum_at_the_certified_values() =>
        Assert.All(NistDataset.Read(Repository.Reference("nist.json")), set =>
            Assert.Equal(set.Sum, Formula.Squares(set.Residuals(set.Certified)), 1e-8 * set.Sum + 1e-19));

    [Theory]
    [InlineData("[{\"name\": \"DanWood\"}]", "not a JSON list")]
    [InlineData("[null]", "lacks a data set")]
    [InlineData("""[{"name":"X","starts":[],"certified":[],"errors":[],"sum":1,"rows":[]}]""", "no data set 'X'")]
    [InlineData("""[{"name":"Rat42","starts":[],"certified":[],"errors":[],"sum":1,"rows":[]}]""", "3 variables")]
    public void A_bad_file_is_refused(string text, string cause)
    {
        using var folder = new ScratchFolder();
        Assert.Contains(
            cause, Assert.Throws<ArgumentException>(() => NistDataset.Read(folder.Write("nist.json", text))).Message);
    }
}
