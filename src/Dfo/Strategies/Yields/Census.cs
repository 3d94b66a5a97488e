using Dfo.Goals;

namespace Dfo.Strategies.Yields;

/// <summary>Counts who passes in a population of parts, and gathers the spread of each output.</summary>
internal sealed class Census
{
    private const int MostPlotted = 20_000, MostPlots = 24;

    private readonly Scatter scatter;
    private readonly Inspection inspection;
    private readonly PartModel? model;
    private readonly (string Name, int Node)[] outputs;
    private readonly Moments[] moments;
    private readonly LimitPlot[] plots;
    private readonly int[] meeting;
    private readonly double[] halved, halvedPassing;
    private int passing, doubtful;

    /// <summary>The model is the one that predicted the parts, or null if they were run.</summary>
    public Census(Goal goal, Scatter scatter, Inspection inspection, IEnumerable<Part> parts, PartModel? model)
    {
        (this.scatter, this.inspection, this.model) = (scatter, inspection, model);
        outputs = [.. goal.Named([.. Enumerable.Range(0, goal.Compiled.Tape.Count).Select(node => (double)node)])
            .Select(pair => (pair.Key, (int)pair.Value))];
        moments = Array.ConvertAll(outputs, _ => new Moments(2 * scatter.Size));
        plots = [.. goal.Compiled.Shown.Take(MostPlots).Select(members => new LimitPlot(goal.Compiled.Tape, members))];
        (meeting, halved, halvedPassing) =
            (new int[inspection.Count], new double[scatter.Size], new double[scatter.Size]);
        double[] effects = new double[2 * scatter.Size];
        foreach (var part in parts) Add(part, effects);
    }

    public int Count { get; private set; }

    public double Yield => (double)passing / Count;

    /// <summary>The share of parts whose verdict a typical miss of the models would overturn.</summary>
    public double Doubt => (double)doubtful / Count;

    public double YieldOf(int constraint) => (double)meeting[constraint] / Count;

    public Histogram? HistogramOf(int constraint) => plots.ElementAtOrDefault(constraint)?.Histogram();

    /// <summary>What the yield would gain if each tolerance in turn were halved.</summary>
    public IEnumerable<double> Gains() => halvedPassing.Zip(halved, (good, all) => (good / all) - Yield);

    /// <summary>The variables' shares come from a census of predicted parts, which may be this one.</summary>
    public OutputSpread[] Spreads(Census? predicted) => [.. outputs.Select((output, k) => new OutputSpread(
        output.Name, moments[k].Mean, Math.Sqrt(Variance(k)), predicted?.Shares(k) ?? []))];

    private double Variance(int k) => moments[k].Variance + (model?.Unexplained(outputs[k].Node) ?? 0);

    private Dictionary<string, double> Shares(int k)
    {
        double[] parts =
            [.. scatter.Names.Select((_, i) => moments[k].Explained(2 * i) + moments[k].Explained((2 * i) + 1))];
        double whole = Math.Max(Variance(k), parts.Sum());
        return scatter.Names.Zip(parts).ToDictionary(pair => pair.First, pair => whole > 0 ? pair.Second / whole : 0);
    }

    private void Add(Part part, double[] effects)
    {
        Count++;
        if (part.Values is not { } values) return;
        double excess = inspection.Excess(values);
        if (excess <= 0) passing++;
        if (model is not null && (excess <= 0) != (excess + model.Miss(excess, Count) <= 0)) doubtful++;
        for (int k = 0; k < meeting.Length; k++)
        {
            bool meets = excess <= 0 || inspection.Meets(values, k);
            if (meets) meeting[k]++;
            if (k < plots.Length && Count <= MostPlotted)
                plots[k].Add(values, inspection.WorstMember(values, k), meets);
        }

        for (int i = 0; i < scatter.Size; i++)
        {
            double offset = part.Offsets[i], weight = scatter.WeightIfHalved(i, offset);
            halved[i] += weight;
            if (excess <= 0) halvedPassing[i] += weight;
            (effects[2 * i], effects[(2 * i) + 1]) = (offset, scatter.Square(i, offset));
        }

        for (int k = 0; k < outputs.Length; k++) moments[k].Add(values[outputs[k].Node], effects);
    }

    /// <summary>
    /// A quantity's mean and variance, and its covariance with effects that each have a variance of 1.
    /// </summary>
    private sealed class Moments(int size)
    {
        private readonly double[] products = new double[size];
        private double squares;
        private int count;

        public double Mean { get; private set; } = double.NaN;

        public double Variance => squares / (count - 1);

        public double Explained(int effect) => Math.Pow(products[effect] / count, 2);

        public void Add(double value, double[] effects)
        {
            if (!double.IsFinite(value)) return;
            if (count++ == 0) Mean = value;
            double change = value - Mean;
            Mean += change / count;
            squares += change * (value - Mean);
            Curvature.Factorizations.Rows.AddTo(products, change, effects);
        }
    }
}
