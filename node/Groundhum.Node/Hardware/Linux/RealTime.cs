namespace Groundhum.Node.Hardware.Linux;

/// <summary>What the capture process asks of the kernel for itself.</summary>
public static unsafe class RealTime
{
    /// <summary>Below the 50 of the kernel's interrupt threads, which deliver the edges that capture awaits.</summary>
    public const int Priority = 40;

    private const int ParentCheckMilliseconds = 200;

    /// <summary>
    /// Asks for real-time priority for the calling thread, and for the process's memory to stay in RAM. Gives each
    /// refusal with its remedy, or nothing when both were granted. Capture works without them, with more gaps.
    /// </summary>
    public static IReadOnlyList<string> Request()
    {
        var refusals = new List<string>();
        var parameters = new SchedParam { SchedPriority = Priority };

        // Threads started later, the runtime's among them, must not inherit the priority.
        if (Libc.SetScheduler(0, Abi.SCHED_FIFO | Abi.SCHED_RESET_ON_FORK, &parameters) < 0)
        {
            var reason = Libc.Describe(Libc.Errno);
            refusals.Add(
                $"Real-time priority was refused ({reason}), so a busy board may miss samples. Set "
                + $"LimitRTPRIO={Priority} in the service, or rtprio {Priority} in /etc/security/limits.d.");
        }

        // .NET reserves far more addresses than a board has memory, so pages are locked only as they are touched.
        // Under a limit, locking future mappings too would one day make an allocation fail.
        ResourceLimit limit = default;
        _ = Libc.GetLimit(Abi.RLIMIT_MEMLOCK, &limit);
        var isUnlimited = limit.RlimCur == Abi.RLIM_INFINITY || Environment.IsPrivilegedProcess;
        if (Libc.LockMemory(Abi.MCL_CURRENT | Abi.MCL_ONFAULT | (isUnlimited ? Abi.MCL_FUTURE : 0)) < 0)
        {
            var reason = Libc.Describe(Libc.Errno);
            refusals.Add(
                $"Locking memory was refused ({reason}), so a board short of memory may miss samples. Set "
                + "LimitMEMLOCK=infinity in the service, or memlock unlimited in /etc/security/limits.d.");
        }

        return refusals;
    }

    /// <summary>Ends this process soon after its parent's, so that no orphan keeps the pins.</summary>
    /// <param name="parentId">Given by the parent, it also catches a parent that died before this call.</param>
    public static void DieWithParent(int? parentId = null)
    {
        // Not PR_SET_PDEATHSIG: that fires when the thread that started us ends, and .NET retires idle pool threads.
        var parent = parentId ?? Libc.ParentId();
        new Thread(() =>
        {
            while (Libc.ParentId() == parent)
            {
                Thread.Sleep(ParentCheckMilliseconds);
            }

            Libc.Exit(1);
        })
        { IsBackground = true, Name = "parent watch" }.Start();
    }

    /// <summary>Ctrl+C reaches every process of the terminal; capture must run on until its parent stops it.</summary>
    public static void IgnoreInterrupt() => Libc.Signal(Abi.SIGINT, Abi.SIG_IGN);
}
