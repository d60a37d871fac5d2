using System.Device.Spi;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Groundhum.Node.Hardware.Linux;

namespace Groundhum.Node.Tests.Linux;

/// <summary>
/// The devices and clocks of stand-in.c, for the calling thread until disposed. LD_PRELOAD would not do, because
/// .NET looks a function up in libc itself; so the name "libc" is pointed at the stand-in before anything is called.
/// </summary>
internal sealed class StandIn : IDisposable
{
    private static readonly Lazy<(nint Library, string Errors)> Built = new(Build);

    private readonly nint _library;

    public StandIn()
    {
        Shelf.Tool("gcc");
        _library = Built.Value.Library;
        Assert.True(_library != 0, Built.Value.Errors);
        Call("switch_on", 1);
    }

    private delegate long Control(long a, long b, long c, long d);

    public long Call(string function, long a = 0, long b = 0, long c = 0, long d = 0) =>
        Marshal.GetDelegateForFunctionPointer<Control>(NativeLibrary.GetExport(_library, function))(a, b, c, d);

    public void Dispose() => Call("switch_on", 0);

    [ModuleInitializer]
    internal static void Install()
    {
        NativeLibrary.SetDllImportResolver(typeof(LinuxBoard).Assembly, Resolve);
        NativeLibrary.SetDllImportResolver(typeof(SpiDevice).Assembly, Resolve);
    }

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? path) =>
        name == "libc" ? Built.Value.Library : 0;

    private static (nint, string) Build()
    {
        using var scratch = new Scratch();
        var source = Path.Combine(Shelf.Checkout, "tests", "Groundhum.Node.Tests", "Linux", "stand-in.c");
        try
        {
            using var gcc = Run.Start("gcc", ["-shared", "-fPIC", "-Wl,-Bsymbolic", "-o", scratch["k.so"], source]);
            var errors = gcc.StandardError.ReadToEnd();
            gcc.WaitForExit();
            return (gcc.ExitCode == 0 ? NativeLibrary.Load(scratch["k.so"]) : 0, errors);
        }
        catch (System.ComponentModel.Win32Exception error)
        {
            return (0, error.Message);
        }
    }
}
