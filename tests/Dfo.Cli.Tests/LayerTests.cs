using Dfo.Curvature;
using Mono.Cecil;

namespace Dfo.Cli.Tests;

/// <summary>
/// Reads from the compiled code which folder refers to which. The types at a project's root are exempt.
/// </summary>
public class LayerTests
{
    private static readonly string[] Layers =
        ["Running", "Strategies", "DirectSearch", "Checks", "Steps", "Models", "Geometry", "Trials", "Spaces", "Goals",
            "Text"];

    [Fact]
    public void Each_layer_refers_only_to_those_below_it()
    {
        var references =
            References(typeof(Minimizer), "Dfo.").Select(pair => (From: Top(pair.From), To: Top(pair.To))).ToList();

        Assert.Contains(("DirectSearch", "Models"), references);
        Assert.All(references.Where(pair => pair.From != "Blackboxes"), pair =>
            Assert.InRange(Array.IndexOf(Layers, pair.From), 0, Array.IndexOf(Layers, pair.To)));
        Assert.All(references.Where(pair => pair.From == "Blackboxes"), pair =>
            Assert.Contains(pair.To, (string[])["Blackboxes", "Goals", "Text"]));

        static string Top(string folder) => folder.Split('.')[1];
    }

    [Theory]
    [InlineData(typeof(Minimizer), "Dfo.")]
    [InlineData(typeof(MatrixCheck), "Dfo.Curvature.")]
    [InlineData(typeof(DfoTool), "Dfo.Cli.")]
    public void No_folders_form_a_cycle(Type member, string prefix)
    {
        var left = References(member, prefix);
        Assert.NotEmpty(left);

        // Only a cycle is left once all references to folders that refer to none have been taken away in turn.
        for (int before = 0; before != left.Count;)
        {
            before = left.Count;
            left = [.. left.Where(pair =>
                left.Any(next => next.From == pair.To) && left.Any(last => last.To == pair.From))];
        }

        Assert.Empty(left);
    }

    [Fact]
    public void Models_and_steps_await_nothing()
    {
        using var module = ModuleDefinition.ReadModule(typeof(Minimizer).Assembly.Location);
        var pure =
            module.GetTypes().Where(type => Folder(type) is "Dfo.Models" or "Dfo.Steps" or "Dfo.Geometry").ToList();

        Assert.NotEmpty(pure);
        Assert.DoesNotContain(
            pure.SelectMany(Used), type => type.Namespace == "System.Threading.Tasks" || type.Name == "Evaluator");
    }

    private static HashSet<(string From, string To)> References(Type member, string prefix)
    {
        using var module = ModuleDefinition.ReadModule(member.Assembly.Location);
        return [..
            from type in module.GetTypes()
            from used in Used(type)
            where used.Scope == module && IsInside(type) && IsInside(used) && Folder(type) != Folder(used)
            select (Folder(type), Folder(used))];

        bool IsInside(TypeReference type) => Folder(type).StartsWith(prefix, StringComparison.Ordinal);
    }

    private static string Folder(TypeReference type) => type.IsNested ? Folder(type.DeclaringType) : type.Namespace;

    private static IEnumerable<TypeReference> Used(TypeDefinition type) =>
        type.Fields.Select(field => field.FieldType)
            .Concat(type.Interfaces.Select(one => one.InterfaceType))
            .Concat(type.Methods.SelectMany(method =>
            method.Parameters.Select(one => one.ParameterType).Append(method.ReturnType)))
            .Concat(type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions).Select(
                step => step.Operand as TypeReference ?? (step.Operand as MemberReference)?.DeclaringType))
            .OfType<TypeReference>()
            .SelectMany(Parts);

    private static IEnumerable<TypeReference> Parts(TypeReference type) =>
        type is GenericParameter ? []
        : type is GenericInstanceType generic ? generic.GenericArguments.SelectMany(Parts).Append(generic.ElementType)
        : type is TypeSpecification wrapper ? Parts(wrapper.ElementType)
        : [type];
}
