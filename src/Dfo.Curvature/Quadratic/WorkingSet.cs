using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// A place in the working set. Without a constraint it is artificial: it holds a direction still, for now.
/// </summary>
internal sealed class Member(Halfspace? constraint)
{
    public Halfspace? Constraint { get; set; } = constraint;

    public bool IsArtificial => Constraint is null;

    public bool IsEquality => Constraint?.IsEquality == true;
}

/// <summary>
/// Independent constraints A, with Aᵀ = QR and the Cholesky factor of ZᵀHZ, which is always positive definite.
/// Every change updates both factors in O(n²). Z is Q's last columns taken backward, so that the column which a change
/// adds or takes away is the last one of the Cholesky factor.
/// </summary>
internal sealed class WorkingSet
{
    private readonly ScaledProblem problem;
    private readonly UpdatedQr qr;
    private readonly DenseBlock cholesky;
    private readonly List<Member> members = [];
    private int factored;

    /// <summary>
    /// Starts at a vertex, where Z is empty: independent ones of the active constraints, then artificial ones.
    /// If eager, only the directions that lack positive curvature get artificial ones.
    /// </summary>
    public WorkingSet(ScaledProblem problem, IEnumerable<Halfspace> active, bool isEager = false)
    {
        this.problem = problem;
        qr = new UpdatedQr(problem.Size);
        cholesky = new DenseBlock(problem.Size, problem.Size);
        foreach (var constraint in active.OrderByDescending(constraint => constraint.IsEquality))
        {
            // An inequality left out now comes in when it blocks a step, so it need not spoil the conditioning.
            double needed = constraint.IsEquality ? problem.RateTolerance : 1e-3;
            if (Independence(constraint.Normal) > needed * (1 + Vectors.MaxMagnitude(Shares(constraint.Normal))))
                Add(constraint);
        }

        if (isEager) CompleteFactor();
        else while (Free > 0) Append(Z.Column(0).ToArray(), null);
    }

    public IReadOnlyList<Member> Members => members;

    public IEnumerable<Halfspace> Constraints => members.Select(member => member.Constraint).OfType<Halfspace>();

    private int Free => problem.Size - members.Count;

    // In Q's order, which is the reverse of the Cholesky factor's.
    private DenseBlock Z => qr.Q.Slice(0, members.Count);

    /// <summary>The length of a vector's part outside the span of the members' normals.</summary>
    public double Independence(double[] vector) => Vectors.Norm(Z.TransposeTimes(vector));

    /// <summary>The members' normals' shares in a vector. For the gradient, these are the multipliers.</summary>
    public double[] Shares(double[] vector) => qr.Solve(vector);

    /// <summary>The shortest step that changes each member's slack by the given amount.</summary>
    public double[] ShortestStep(double[] changes) => qr.SolveTransposed(changes);

    /// <summary>The step to the minimizer on the members' subspace, from a point with the given gradient.</summary>
    public double[] NewtonStep(double[] gradient)
    {
        double[] step = Z.TransposeTimes(gradient);
        Array.Reverse(step);
        Triangular.SolveUpperTransposed(cholesky, step);
        Triangular.SolveUpper(cholesky, step);
        Array.Reverse(step);
        Vectors.Scale(step, -1);
        return Z.Times(step);
    }

    /// <summary>The unit direction y of equation (3.2): off one member, along the others, and with ZᵀHy = 0.</summary>
    public double[] Edge(Member member)
    {
        double[] edge = ShortestStep(Vectors.Unit(members.Count, members.IndexOf(member)));
        if (Free > 0) Vectors.AddScaled(edge, 1, NewtonStep(problem.Hessian.Times(edge)));
        Vectors.Normalize(edge);
        return edge;
    }

    /// <summary>Adds an independent constraint.</summary>
    public void Add(Halfspace constraint) => Append(constraint.Normal, constraint);

    /// <summary>Deletes a member whose edge has positive curvature (Lemma 5.1).</summary>
    public void Remove(Member member)
    {
        Delete(member);
        CompleteFactor();
    }

    /// <summary>
    /// Replaces a member by a constraint that depends on the working set, with a share of that member.
    /// </summary>
    public void Exchange(Member leaving, Halfspace entering)
    {
        Delete(leaving);
        Add(entering);
        CompleteFactor();
    }

    private void Delete(Member member)
    {
        qr.RemoveColumn(members.IndexOf(member));
        members.Remove(member);
    }

    private void Append(double[] normal, Halfspace? constraint)
    {
        qr.AppendColumn(normal, FollowRotation);
        members.Add(new Member(constraint));
        factored = Math.Min(factored, Free);
    }

    // Rotating two columns of Z rotates two of the factor, and a rotation of its rows makes it triangular again.
    private void FollowRotation(int columnOfQ, Rotation rotation)
    {
        int later = problem.Size - 1 - columnOfQ, earlier = later - 1;
        if (later >= factored)
        {
            factored = Math.Min(factored, earlier);
            return;
        }

        cholesky[later, earlier] = 0;
        rotation.Apply(cholesky.Column(later)[..(later + 1)], cholesky.Column(earlier)[..(later + 1)]);
        Rotation.Annihilate(ref cholesky[earlier, earlier], ref cholesky[later, earlier])
            .ApplyToRows(cholesky.ColumnRange(later, factored - later), earlier, later);
    }

    // A missing column of Z that has no positive curvature, if only by rounding, is held still instead.
    private void CompleteFactor()
    {
        while (factored < Free)
        {
            double[] z = Z.Column(Free - 1 - factored).ToArray(), column = Z.TransposeTimes(problem.Hessian.Times(z));
            Array.Reverse(column);
            var above = column.AsSpan(0, factored);
            Triangular.SolveUpperTransposed(cholesky, above);
            double pivot = column[factored] - Vectors.Dot(above, above);
            above.CopyTo(cholesky.Column(factored));
            cholesky[factored, factored] = Math.Sqrt(pivot);
            Triangular.SolveUpper(cholesky, above);
            if (pivot > problem.CurvatureTolerance / 4 * (1 + Vectors.Dot(above, above))) factored++;
            else Append(z, null);
        }
    }
}
