using Dfo.Goals;
using Dfo.Goals.Formulas;

namespace Dfo.Tests.Goals.Formulas;

public sealed class JumpTests
{
    [Theory]
    [InlineData("if(x <= 2, 10, 20)", 2, 10)]
    [InlineData("if(x < 2, 10, 20)", 2, 20)]
    [InlineData("if(x >= 1, 1, 0) + if(x > 1, 2, 0)", 1, 1)]
    [InlineData("if(x == 3, 1, 0) + if(x != 3, 2, 0)", 4, 2)]
    [InlineData("if(x > 0, log(x), 7)", -1, 7)]
    [InlineData("if(sqrt(x) <= 1, 1, 2)", -1, double.NaN)]
    [InlineData("if(1 <= 2, x, 0) * if(x <= 0, if(x <= -5, 1, 2), 3)", -1, -2)]
    [InlineData("floor(x) + 10 * ceil(x)", -1.5, -12)]
    [InlineData("round(x) - round(-x)", 2.5, 6)]
    public void Has_the_usual_value_also_once_printed(string formula, double x, double value) => Assert.All(
        [formula, FormulaPrinter.Print(FormulaParser.Parse(formula))],
        text => Assert.Equal(value, new BoundFormula(text, ["x"]).Evaluate([x])));

    [Theory]
    [InlineData("x + floor(2.5) + if(1 <= 2, x, 0)", "x <= 1", false)]
    [InlineData("round(x)", "x <= 1", true)]
    [InlineData("x", "if(x <= 0, x, 2 * x) <= 1", true)]
    public void The_goal_says_whether_it_may_jump(string objective, string constraint, bool jumps) => Assert.Equal(
        jumps, new Goal(["x"], new() { Outputs = [], Objective = objective, Constraints = [constraint] }).MayJump);

    [Fact]
    public void A_fits_columns_go_by_title_and_by_place()
    {
        var columns = new Dictionary<string, double[]> { ["freq/Hz"] = [1, 2, 3], ["t"] = [1, 0, 0] };
        var fit = new FitOptions { Model = "x1 * \"freq/Hz\" + x2 * $2", Columns = columns, Measured = [7, 4, 6] };
        Assert.Equal([2, 5], Minimizer.MinimizeFormulas([1, 1], new() { Fit = fit }).X.Select(x => Math.Round(x, 6)));
    }
}
