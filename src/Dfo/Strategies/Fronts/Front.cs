using Dfo.Trials;

namespace Dfo.Strategies.Fronts;

/// <summary>The feasible samples that no other beats in every objective. Of equal ones it keeps the first.</summary>
internal sealed class Front(Evaluator evaluator)
{
    private readonly List<Sample> members = [];
    private int read, revision;

    public IReadOnlyList<Sample> Members
    {
        get
        {
            if (revision != evaluator.Tolerances.Revision)
            {
                (read, revision) = (0, evaluator.Tolerances.Revision);
                members.Clear();
            }

            for (var samples = evaluator.Samples; read < samples.Count; read++)
            {
                if (evaluator.IsFeasible(samples[read])) Enter(members, samples[read]);
            }

            return members;
        }
    }

    /// <summary>The members with the knee among them, in place of any that beat it by a mere tolerance.</summary>
    public static List<Sample> With(IEnumerable<Sample> members, Sample knee) =>
        [knee, .. members.Where(member => !Hypervolume.Covers(member.Objectives, knee.Objectives))];

    /// <summary>Adds a sample to nondominated ones unless one covers it, and drops those that it beats.</summary>
    public static void Enter(List<Sample> members, Sample sample)
    {
        if (members.Exists(member => Hypervolume.Covers(member.Objectives, sample.Objectives))) return;
        members.RemoveAll(member => Hypervolume.Covers(sample.Objectives, member.Objectives));
        members.Add(sample);
    }
}
