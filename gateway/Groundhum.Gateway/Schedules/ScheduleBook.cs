using Groundhum.Gateway.Store;
using Groundhum.Protocol;
using Microsoft.AspNetCore.Routing;

namespace Groundhum.Gateway.Schedules;

/// <summary>The schedules that have been set for nodes.</summary>
internal sealed class ScheduleBook(GatewayStore store, TimeProvider time)
{
    public Orders? OrdersFor(string station) => store is null || time is null ? new Orders() : null;

    public void Map(IEndpointRouteBuilder app) => _ = OrdersFor("");
}
