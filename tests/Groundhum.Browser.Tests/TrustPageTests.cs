using Groundhum.Gateway;
using Groundhum.Gateway.Trust;
using Groundhum.Node.Sync;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Groundhum.Browser.Tests;

public class TrustPageTests
{
    [Fact]
    public async Task A_technician_logs_in_approves_a_node_revokes_it_and_logs_out()
    {
        var chromium = Shelf.Tool("chromium");
        using var scratch = new Scratch();
        var trust = new TrustSettings { TrustsLoopback = false };
        await using var gateway = await GatewayServer.StartAsync(
            scratch["g"], "http://127.0.0.1:0", TimeProvider.System, NullLogger.Instance, trust: trust);
        var node = TestNode.Settings("N01", scratch["node"], gateway.SyncAddress);
        Task<string> Join() => NodeLink.JoinAsync(node, new LinkSettings(), CancellationToken.None);
        var waiting = await Assert.ThrowsAsync<LinkRefusedException>(Join);

        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var page = await browser.NewPageAsync(
            new() { ViewportSize = new() { Width = 390, Height = 844 }, IgnoreHTTPSErrors = true, Locale = "en-GB" });
        var errors = new List<string>();
        page.PageError += (_, error) => errors.Add(error);
        page.Dialog += (_, dialog) => dialog.AcceptAsync();
        SetDefaultExpectTimeout(120_000);
        Task Press(string name) => page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

        await page.GotoAsync(gateway.SyncAddress.AbsoluteUri);
        await page.GetByLabel("Password").FillAsync("a guess");
        await Press("Log in");
        await Expect(page.GetByText("the password is wrong")).ToBeVisibleAsync();
        await page.GetByLabel("Password").FillAsync(gateway.NewPassword!);
        await Press("Log in");

        Assert.Contains(await page.Locator("#undecided code").InnerTextAsync(), waiting.Message);
        await page.GetByText("Keys and join code").ClickAsync();
        await Expect(page.Locator("#join-code")).ToHaveTextAsync(gateway.JoinCode);
        await page.ScreenshotAsync(
            new() { Path = Path.Combine(Shelf.Checkout, "artifacts", "test-results", "approval.png") });
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        await Press("Approve");
        await Expect(page.GetByText("Joined.", new() { Exact = true })).ToBeVisibleAsync();
        await Join();

        await Press("Revoke");
        await Expect(page.GetByText("Revoked.")).ToBeVisibleAsync();
        Assert.Contains("revoked", (await Assert.ThrowsAsync<LinkRefusedException>(Join)).Message);

        await Press("Log out");
        await Expect(page.GetByLabel("Password")).ToBeVisibleAsync();
        Assert.Empty(errors);
    }
}
