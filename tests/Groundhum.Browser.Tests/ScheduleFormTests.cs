using Groundhum.Gateway;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Groundhum.Browser.Tests;

public class ScheduleFormTests
{
    [Fact]
    public async Task A_schedule_is_set_from_a_phone_which_shows_who_has_it()
    {
        var chromium = Shelf.Tool("chromium");
        using var scratch = new Scratch();
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        await using var gateway = await GatewayServer.StartAsync(
            scratch["g"], "http://127.0.0.1:0", TimeProvider.System, NullLogger.Instance);
        var page = await browser.NewPageAsync(
            new() { ViewportSize = new() { Width = 390, Height = 844 }, TimezoneId = "Asia/Tokyo" });
        var panel = page.Locator("#schedule");
        SetDefaultExpectTimeout(120_000);
        await CallAsync();
        await page.GotoAsync(gateway.Address.AbsoluteUri);
        await page.EvaluateAsync("import('/schedule-form.js').then(() => null)");

        await panel.Locator("summary").ClickAsync();
        await panel.Locator("[name=kind]").SelectOptionAsync("nightly");
        await panel.Locator("[name=length]").FillAsync("1.5");
        await panel.Locator("[name=until]").FillAsync("2099-01-01T09:00");
        await panel.GetByText("Set schedule").ClickAsync();

        const string Summary = "nightly at 22:00 Asia/Tokyo for 90 min, until 2099-01-01T00:00:00Z";
        await Expect(panel).ToContainTextAsync($"N01 has not yet got \"{Summary}\"");
        await CallAsync();
        await CallAsync();
        await Expect(panel).ToContainTextAsync($"N01 has: {Summary}");
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));

        await panel.Locator("[name=zone]").FillAsync("Tokio");
        await panel.GetByText("Set schedule").ClickAsync();
        await Expect(panel).ToContainTextAsync("no zone 'Tokio'");
        await panel.GetByText("Remove schedule").ClickAsync();
        await Expect(panel).ToContainTextAsync("All nodes: continuous");

        Task CallAsync() => TestNode.RecordAsync(TestNode.Settings("N01", scratch["n"], gateway.Address), []);
    }
}
