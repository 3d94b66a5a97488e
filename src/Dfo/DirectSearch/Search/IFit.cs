namespace Dfo.DirectSearch.Search;

/// <summary>Models of what the blackbox gives, fitted afresh to the points nearest the centre.</summary>
internal interface IFit
{
    IOutputModels Outputs { get; }

    /// <summary>The merit's standard deviation if noise accounts for much of the fit, and otherwise 0.</summary>
    double Noise { get; }

    /// <summary>The gain in the objective that a gain by the models stands for.</summary>
    double Unwarp(double gain);

    /// <summary>False if the values allow no model.</summary>
    bool Run();

    void Reset();
}

/// <summary>What the step needs of the fitted outputs, at a step u in units of the radius.</summary>
internal interface IOutputModels
{
    /// <summary>Writes each modelled output's change from the centre.</summary>
    void Rises(double[] u, double[] rises);

    /// <summary>Writes each one's gradient, at the step of the last rises.</summary>
    void Slopes(double[] u, double[][] slopes);

    /// <summary>Writes the Hessian of their weighted sum, at the step of the last slopes.</summary>
    void Curvature(double[] u, double[] weights, double[][] hessian);
}
