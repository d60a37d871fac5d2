using System.IO.Pipes;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

public sealed class ProcessTests
{
    [Fact]
    public void An_enlarged_pipe_holds_what_it_says_and_is_never_shrunk()
    {
        using var pipe = new AnonymousPipeServerStream(PipeDirection.Out);

        Assert.Equal(1 << 18, Pipes.Enlarge(pipe.SafePipeHandle, 1 << 18));
        Assert.Equal(1 << 18, Pipes.Enlarge(pipe.SafePipeHandle, 4096));
        pipe.Write(new byte[1 << 18]);
    }

    [Fact]
    public void A_file_is_no_pipe_to_enlarge()
    {
        using var scratch = new Scratch();
        using var file = File.OpenHandle(scratch.Write("file", ""));

        Assert.Equal(0, Pipes.Enlarge(file));
    }

    [Fact]
    public void The_boot_is_named_as_the_kernel_names_it() =>
        Assert.Equal(File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim(), BootId.Current.ToString());

    [Fact]
    public void Each_refused_real_time_request_comes_with_its_remedy()
    {
        using var kernel = new StandIn();
        Assert.Empty(RealTime.Request());
        kernel.Call("forbid");

        Assert.Collection(
            RealTime.Request(),
            priority => Assert.Contains("LimitRTPRIO=40", priority),
            memory => Assert.Contains("LimitMEMLOCK=infinity", memory));
    }
}
