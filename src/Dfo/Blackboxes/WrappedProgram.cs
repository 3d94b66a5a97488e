using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Dfo.Blackboxes;

/// <summary>
/// Finds the external program inside a blackbox that only adds something to it, such as a log. The interface has no
/// member to ask, and a wrapper that was written without one would lose the program's identity and jobs unnoticed.
/// </summary>
internal static partial class WrappedProgram
{
    private const int MostLayers = 8;
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The options as the blackbox's program completes them, if it has exactly one.</summary>
    public static MinimizeOptions Serve(IBlackbox blackbox, MinimizeOptions options)
    {
        if (Within(blackbox, MostLayers).Distinct().ToArray() is not [var program]) return options;
        var served = program.Serve(options);

        // A wrapper may reduce the outputs to one number, unless the formulas ask for them by name.
        bool passesOutputs = program == blackbox || NamesAnOutput(options, program);
        return passesOutputs ? served : served with { Outputs = options.Outputs };
    }

    private static IEnumerable<ExternalProgram> Within(object? holder, int layers) => holder switch
    {
        ExternalProgram program => [program],
        _ when holder is null || layers == 0 => [],
        Delegate call => Within(call.Target, layers - 1),
        _ when holder is IBlackbox || holder.GetType().IsDefined(typeof(CompilerGeneratedAttribute)) =>
            FieldsOf(holder.GetType()).SelectMany(field => Within(field.GetValue(holder), layers - 1)),
        _ => [],
    };

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null ? [] : type.GetFields(OwnFields).Concat(FieldsOf(type.BaseType));

    private static bool NamesAnOutput(MinimizeOptions options, ExternalProgram program)
    {
        var outputs = (program.Outputs ?? []).Select(output => output.Split('[')[0]).ToHashSet();
        var formulas = (options.Definitions ?? []).Select(pair => pair.Value)
            .Concat((options.Constraints ?? []).Where(limit => limit is { Function: null }).Select(limit => limit.Text))
            .Concat((options.Objectives ?? []).Append(options.Objective)
                .Select(objective => objective is { Function: null } ? objective.Text : ""));
        return formulas.Any(formula => Name().Matches(formula ?? "").Any(name => outputs.Contains(name.Value)));
    }

    [GeneratedRegex(@"[\w.]+")]
    private static partial Regex Name();
}
