using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Problems.MoreWild;
using Dfo.Problems.Saddles;

namespace Dfo.Problems;

/// <summary>The built-in problems, by name and by suite. Safe to use from several threads.</summary>
public static partial class ProblemCatalog
{
    internal const string SaddleSuite = "saddles";
    internal const string ScalableSuite = "scalable";
    private const int DefaultSize = 10;

    private static readonly (string Name, Lazy<IReadOnlyList<TestProblem>> Problems)[] Suites =
    [
        ("classics", new(() => ClassicProblems.All)),
        ("more-wild", new(() => MoreWildProblems.Smooth)),
        ("more-wild-noisy", new(() => MoreWildProblems.Noisy)),
        ("more-wild-box", new(() => MoreWildProblems.Boxed)),
        ("more-wild-linear", new(() => MoreWildProblems.LinearlyConstrained)),
        ("more-wild-kinks", new(() => MoreWildProblems.Kinked)),
        ("more-wild-integer", new(() => MoreWildProblems.Mixed)),
        ("more-wild-squares", new(() => MoreWildProblems.Fits(Loss.Squares))),
        ("more-wild-absolute", new(() => MoreWildProblems.Fits(Loss.Absolute))),
        ("more-wild-largest", new(() => MoreWildProblems.Fits(Loss.Largest))),
        ("hs-nonlinear", new(() => Nonlinear.NonlinearProblems.All)),
        .. Nonlinear.RoughProblems.Suites.Select(
            suite => (suite, new Lazy<IReadOnlyList<TestProblem>>(() => Nonlinear.RoughProblems.Suite(suite)))),
        (Fronts.FrontProblems.Suite, new(() => Fronts.FrontProblems.All)),
        ("hock-schittkowski", new(() => HockSchittkowskiProblems.All)),
        ("cutest", new(() => Cutest.CutestProblems.Suite)),
        (SaddleSuite, new(() => SaddleGenerator.Suite(seed: 1))),
        (ScalableSuite, new(() => ScalableProblems.Suite(DefaultSize))),
    ];

    /// <summary>The names that <see cref="Suite"/> takes.</summary>
    public static IReadOnlyList<string> SuiteNames { get; } = [.. Suites.Select(suite => suite.Name)];

    /// <summary>Every problem of every suite, the scalable ones with 10 variables.</summary>
    public static IEnumerable<TestProblem> All => Suites.SelectMany(suite => suite.Problems.Value);

    /// <summary>
    /// The problem of that name, in any case, or null. A scalable problem takes its size from the name, as in
    /// <c>ellipsoid-n50</c>, and without one has 10 variables.
    /// </summary>
    /// <exception cref="ArgumentException">The size is below 2 or above 1000.</exception>
    public static TestProblem? Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        name = name.ToLowerInvariant();
        var sized = NameWithSize().Match(name);
        string family = sized.Success ? sized.Groups[1].Value : name;
        if (!ScalableProblems.Names.Contains(family)) return All.FirstOrDefault(problem => problem.Name == name);
        int n = sized.Success ? int.Parse(sized.Groups[2].Value, CultureInfo.InvariantCulture) : DefaultSize;
        return ScalableProblems.Create(family, n);
    }

    /// <summary>A suite's problems.</summary>
    /// <param name="name">One of <see cref="SuiteNames"/>.</param>
    /// <param name="n">
    /// For the suite <c>scalable</c>, the number of variables, from 2 to 1000. The default is 10.
    /// </param>
    /// <exception cref="ArgumentException">There is no such suite, or it cannot have that size.</exception>
    public static IReadOnlyList<TestProblem> Suite(string name, int? n = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        var problems = Array.Find(Suites, suite => suite.Name == name).Problems
            ?? throw new ArgumentException($"There is no suite '{name}'; there are {string.Join(", ", SuiteNames)}.");
        if (n is not { } size) return problems.Value;
        return name == ScalableSuite
            ? ScalableProblems.Suite(size)
            : throw new ArgumentException(
                $"The problems of {name} have fixed sizes; only those of {ScalableSuite} take one.");
    }

    [GeneratedRegex("^(.+)-n([0-9]{1,9})$")]
    private static partial Regex NameWithSize();
}
