namespace Groundhum.Gateway.Trust;

/// <summary>So many at once, and then so many each second.</summary>
public sealed record Rate(int Burst, double PerSecond);

/// <summary>Whom the gateway trusts, and how much it takes from others. No rate applies to this machine.</summary>
public sealed record TrustSettings
{
    /// <summary>False makes callers on this machine join and log in too, as is needed behind a proxy.</summary>
    public bool TrustsLoopback { get; init; } = true;

    /// <summary>Twice the nodes that a gateway is built for.</summary>
    public int MostWaiting { get; init; } = 200;

    /// <summary>One caller cannot fill the list, while a few nodes may share a router.</summary>
    public int MostWaitingPerAddress { get; init; } = 20;

    /// <summary>With revoked and replaced ones: two for each node that the fleet can hold.</summary>
    public int MostKeys { get; init; } = 2000;

    /// <summary>Each call waits for the gateway's disk, so a node with a backlog stays below this.</summary>
    public Rate CallsPerNode { get; init; } = new(2000, 200);

    /// <summary>By address, for keys that have not joined. A waiting node calls every 2 s.</summary>
    public Rate CallsPerStranger { get; init; } = new(200, 20);

    public Rate WrongPasswordsPerAddress { get; init; } = new(5, 5 / 60.0);

    /// <summary>From all addresses together; it also bounds the processor time that hashing takes.</summary>
    public Rate WrongPasswords { get; init; } = new(20, 20 / 60.0);
}
