using System.Globalization;
using Dfo.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var benchmarks = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();

if (benchmarks.Find(benchmark => benchmark.Name == args.FirstOrDefault()) is { } chosen)
    return chosen.Run(args[1..]) ? 0 : 1;

Console.Error.WriteLine("Usage: dotnet run -c Release --project tests/Dfo.Benchmarks -- NAME");
foreach (var benchmark in benchmarks) Console.Error.WriteLine($"  {benchmark.Name,-18}{benchmark.Summary}");
return 2;
