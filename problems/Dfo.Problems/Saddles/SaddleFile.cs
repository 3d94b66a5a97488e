using System.Text.Json;
using Dfo.Text;

namespace Dfo.Problems.Saddles;

/// <summary>Reads saddle problems that others ran: a JSON list of objects with name, matrix, x0 and minimum.</summary>
internal static class SaddleFile
{
    /// <exception cref="ArgumentException">The file is missing or is no such list.</exception>
    public static IReadOnlyList<TestProblem> Read(string path)
    {
        Instance?[]? instances;
        try
        {
            instances = JsonSerializer.Deserialize<Instance?[]>(TextFile.Read(path), JsonSerializerOptions.Web);
        }
        catch (JsonException error)
        {
            throw new ArgumentException(
                $"{path}, line {error.LineNumber + 1}: this is not a JSON list of saddle problems.", error);
        }

        return instances is { Length: > 0 }
            ? [.. instances.Select((instance, index) => Create(instance, $"{path}, problem {index + 1}"))]
            : throw new ArgumentException($"{path} holds no problem.");
    }

    private static TestProblem Create(Instance? instance, string place)
    {
        if (instance is not { Name: { } name, Matrix: [{ } first, ..] matrix, X0: { } start, Minimum: { } minimum })
            throw new ArgumentException($"{place} needs a name, a matrix, x0 and a minimum.");

        string family = name.Split('-')[0];
        var (objective, n) = family switch
        {
            "quartic" => (SaddleFamilies.Quartic(matrix), matrix.Length),
            "eigen" => (SaddleFamilies.Eigen(matrix), matrix.Length),
            "factor" => (SaddleFamilies.Factor(matrix), 2 * (matrix.Length + first.Length)),
            _ => throw new ArgumentException($"{place}: the name must start with quartic-, eigen- or factor-."),
        };
        int columns = family == "factor" ? first.Length : n;
        if (start.Length != n || matrix.Any(row => row?.Length != columns))
            throw new ArgumentException($"{place}: x0 needs {n} entries, and each row of the matrix {columns}.");
        return new(name, $"A saddle of the {family} family", start, objective) { Minimum = minimum };
    }

    private sealed record Instance(string? Name, double[][]? Matrix, double[]? X0, double? Minimum);
}
