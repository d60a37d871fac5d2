using Groundhum.Benchmarks;

if (args is not [var published, .. var wanted])
{
    Console.Error.WriteLine("usage: tools/bench [NAME...]");
    return 2;
}

var scratch = Directory.CreateTempSubdirectory("groundhum-bench-");
(string Name, Func<IEnumerable<string>> Run)[] benchmarks =
[
    ("scaling", () => Scaling.Run(Path.Combine(published, "groundhum"), scratch.FullName)),
    ("card", () => CardWear.Run(scratch.FullName)),
    ("gateway", () => GatewayLoad.Run(published, scratch.FullName)),
    ("node", () => NodeLoad.Run(published, scratch.FullName)),
    ("week", () => Week.Run(scratch.FullName)),
];
try
{
    foreach (var (name, run) in benchmarks.Where(benchmark => wanted.Length == 0 || wanted.Contains(benchmark.Name)))
    {
        Console.WriteLine($"\n## {name}\n");
        run().ToList().ForEach(Console.WriteLine);
    }

    return 0;
}
finally
{
    scratch.Delete(recursive: true);
}
