using Dfo.Curvature.Factorizations;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Quadratic;

/// <summary>Minimizes ½xᵀHx + gᵀx, convex or not, under bounds and linear constraints.</summary>
public static class QuadraticProgram
{
    /// <summary>
    /// Finds a local minimizer and proves that it is one, or a ray along which the objective is unbounded, or that the
    /// constraints conflict. The matrices are treated as dense. A cancellation gives the last point. Thread-safe.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The Hessian is not square, finite and symmetric; a size or an option is wrong; or the range-space method was
    /// asked for and the Hessian is singular.
    /// </exception>
    public static QuadraticResult Solve(
        Matrix<double> hessian, Vector<double> gradient, QuadraticOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new QuadraticOptions();
        var h = DenseArguments.Symmetric(hessian, "Hessian");
        int n = h.Rows;
        double[] g = DenseArguments.Vector(gradient, n, "gradient");
        double[] start = DenseArguments.Vector(options.Start ?? new double[n], n, "start");
        var region = Polyhedron.Create(n, options.Lower, options.Upper, options.Linear);
        if (options.Method is { } method && !Enum.IsDefined(method))
            throw new ArgumentException($"There is no method {method}.");
        if (options.MaxIterations < 1)
            throw new ArgumentException($"MaxIterations must be positive, not {options.MaxIterations}.");

        var problem = new ScaledProblem(h, g, region, start);
        var result = Attempt(problem);
        return SecondOpinion.IsDue(result) && !cancellationToken.IsCancellationRequested
            ? new SecondOpinion(h, g, region, start, problem).Review(result, Attempt)
            : result;

        QuadraticResult Attempt(ScaledProblem scaled)
        {
            int limit = options.MaxIterations ?? 1000 + (50 * (n + scaled.Constraints.Count));
            bool onlyEqualities = scaled.Constraints.All(constraint => constraint.IsEquality);
            var solution = onlyEqualities && options.Method != QuadraticMethod.ActiveSet
                ? EqualitySolver.Solve(scaled, options.Method)
                : ActiveSetMethod.Solve(scaled, limit, cancellationToken);
            return WithValue(InUserTerms(solution, scaled, region), h, g);
        }
    }

    private static QuadraticResult WithValue(QuadraticResult result, DenseBlock h, double[] g)
    {
        if (result.X is not double[] x) return result;
        double f = (0.5 * h.QuadraticForm(x)) + Vectors.Dot(g, x);
        return double.IsFinite(f)
            ? result with { F = f + 0.0, X = Array.AsReadOnly(x) }
            : new QuadraticResult
            {
                Method = result.Method,
                Message = "The solution is too large for double precision.",
            };
    }

    private static QuadraticResult InUserTerms(Solution solution, ScaledProblem problem, Polyhedron region)
    {
        var result = new QuadraticResult
        {
            Status = solution.Status,
            Kind = solution.Kind,
            Method = solution.Method,
            Iterations = solution.Iterations,
            Escapes = solution.Escapes,
            Message = solution.Message,
        };
        if (solution.X is null) return result;
        double[] x = problem.FromScaled(solution.X);
        region.Clamp(x);
        if (x.All(double.IsFinite)) x = FeasiblePoint.Nearest(region, x) ?? x;
        result = result with { X = WithoutNegativeZeros(x) };
        if (solution.Direction is not null)
        {
            double[] direction = problem.FromScaled(solution.Direction);
            Vectors.Normalize(direction);
            result = result with { Direction = Array.AsReadOnly(WithoutNegativeZeros(direction)) };
        }

        if (solution.Multipliers is null) return result;
        double[] multipliers = problem.UserMultipliers(solution.Multipliers);
        return result with
        {
            BoundMultipliers = Array.AsReadOnly(multipliers[..x.Length]),
            Multipliers = Array.AsReadOnly(multipliers[x.Length..]),
        };
    }

    private static double[] WithoutNegativeZeros(double[] values) =>
        Array.ConvertAll(values, value => value == 0 ? 0 : value);
}
