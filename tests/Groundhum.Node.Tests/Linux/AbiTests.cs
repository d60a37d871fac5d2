using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

public sealed class AbiTests
{
    private static readonly string[] Headers =
    [
        "errno.h", "fcntl.h", "poll.h", "sched.h", "signal.h", "stddef.h", "time.h", "netinet/in.h", "netinet/tcp.h",
        "sys/file.h", "sys/mman.h", "sys/resource.h", "sys/socket.h", "asm/ioctls.h", "asm/termbits.h", "linux/gpio.h",
        "linux/pps.h", "linux/spi/spidev.h",
    ];

    [Theory]
    [InlineData("x86_64-linux-gnu-gcc")]
    [InlineData("aarch64-linux-gnu-gcc")]
    public async Task Every_number_size_and_offset_is_that_of_the_headers(string compiler)
    {
        var run = await Compile(compiler, Claims());

        Assert.True(run.Status == 0, run.Errors);
    }

    [Fact]
    public async Task A_number_that_holds_on_one_architecture_only_is_caught()
    {
        string[] claim = ["O_DIRECTORY == 0x10000"];

        Assert.Equal(0, (await Compile("x86_64-linux-gnu-gcc", claim)).Status);
        Assert.Contains("static assertion failed", (await Compile("aarch64-linux-gnu-gcc", claim)).Errors);
    }

    private static IEnumerable<string> Claims()
    {
        foreach (var constant in typeof(Abi).GetFields())
        {
            yield return $"(unsigned long)({constant.Name}) == {constant.GetRawConstantValue()}UL";
        }

        var mirrors = typeof(Abi).Assembly.GetTypes().Where(type => type.IsDefined(typeof(MirrorsAttribute))).ToList();
        Assert.Contains(typeof(LineRequest), mirrors);
        foreach (var type in mirrors)
        {
            var name = $"struct {type.GetCustomAttribute<MirrorsAttribute>()!.Name}";
            yield return $"sizeof({name}) == {Marshal.SizeOf(type)}";
            foreach (var field in type.GetFields())
            {
                var member = JsonNamingPolicy.SnakeCaseLower.ConvertName(field.Name);
                yield return $"offsetof({name}, {member}) == {Marshal.OffsetOf(type, field.Name)}";
                yield return $"sizeof((({name} *)0)->{member}) == {Marshal.SizeOf(field.FieldType)}";
            }
        }
    }

    private static async Task<Run> Compile(string compiler, IEnumerable<string> claims)
    {
        using var scratch = new Scratch();
        var lines = Headers.Select(header => $"#include <{header}>")
            .Concat(claims.Select(claim => $"_Static_assert({claim}, \"differs\");"));
        var source = scratch.Write("abi.c", string.Join('\n', lines) + '\n');
        return await Run.Of(Shelf.Tool(compiler), ["-D_GNU_SOURCE", "-fsyntax-only", source]);
    }
}
