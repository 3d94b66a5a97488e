namespace Dfo.Trials.History;

/// <summary>A <see cref="YieldResult"/>.</summary>
internal sealed record StoredYield(
    double[] X, double Yield, double Error, bool Sampled, string Message, StoredLimit[] Constraints,
        StoredSpread[] Outputs,
    Dictionary<string, double> YieldIfHalved, double Target, double[] NominalX, double NominalF, double NominalYield)
{
    public static StoredYield? Of(YieldResult? result) => result is null ? null : new(
        [.. result.X], result.Yield, result.Error, result.IsSampled, result.Message,
        [.. result.Constraints.Select(limit => new StoredLimit(limit.Text, limit.Yield, limit.Histogram))],
        [.. result.Outputs.Select(one => new StoredSpread(one.Name, one.Mean, one.Deviation, new(one.Shares)))],
        new(result.YieldIfHalved), result.Target, [.. result.NominalX], result.NominalF, result.NominalYield);

    public YieldResult ToResult() => new()
    {
        X = X,
        Yield = Yield,
        Error = Error,
        IsSampled = Sampled,
        Message = Message,
        Constraints = [.. Constraints.Select(limit => new ConstraintYield(limit.Text, limit.Yield, limit.Histogram))],
        Outputs = [.. Outputs.Select(one => new OutputSpread(one.Name, one.Mean, one.Deviation, one.Shares))],
        YieldIfHalved = YieldIfHalved,
        Target = Target,
        NominalX = NominalX,
        NominalF = NominalF,
        NominalYield = NominalYield,
    };
}

/// <summary>A <see cref="ConstraintYield"/>.</summary>
internal sealed record StoredLimit(string Text, double Yield, Histogram? Histogram);

/// <summary>An <see cref="OutputSpread"/>.</summary>
internal sealed record StoredSpread(string Name, double Mean, double Deviation, Dictionary<string, double> Shares);
