using System.Text;
using System.Text.RegularExpressions;
using Groundhum.Gateway;
using Groundhum.Simulator.Ground;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Groundhum.Browser.Tests;

public class PageTests
{
    [Theory]
    [InlineData(390, 844)]
    [InlineData(1280, 900)]
    public async Task The_page_shows_nodes_and_a_survey_made_in_it_and_says_when_the_gateway_is_gone(
        int width,
        int height)
    {
        const string Name = "<b>Quarry</b> & Sons";
        var chromium = Shelf.Tool("chromium");
        var layout = Layouts.Ring(40, 5);
        var ground = Signals.Play(Site.BuiltIn, layout, 20, seed: 1).ToList();
        var table = string.Join(
            '\n',
            layout.Placements.Select(at => $"{at.Station},{at.EastM},{at.NorthM}").Prepend("station,x_m,y_m"));
        using var scratch = new Scratch();
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = height },
                Locale = "en-GB",
            });
        var (errors, requests) = (new List<string>(), new List<string>());
        page.PageError += (_, error) => errors.Add(error);
        page.Console += (_, message) => errors.Add(message.Text);
        page.Request += (_, request) => requests.Add(request.Url);
        SetDefaultExpectTimeout(120_000);

        await using (
            var gateway = await GatewayServer.StartAsync(
                scratch["g"],
                "http://127.0.0.1:0",
                TimeProvider.System,
                NullLogger.Instance))
        {
            await page.GotoAsync(gateway.Address.AbsoluteUri);
            await Expect(page.GetByText("No node has called yet")).ToBeVisibleAsync();
            await page.GetByText("New survey").ClickAsync();
            await page.GetByLabel("Site name").FillAsync(Name);
            await page.GetByLabel("Stations table")
                .SetInputFilesAsync(
                    new FilePayload
                    {
                        Name = "stations.csv",
                        MimeType = "text/csv",
                        Buffer = Encoding.Unicode.GetBytes(table),
                    });
            await page.GetByText("Start survey").ClickAsync();
            await Task.WhenAll(
                layout.Placements.Select(at =>
                    TestNode.RecordAsync(TestNode.Settings(at.Station, scratch[at.Station], gateway.Address), ground)));

            await Expect(page.Locator(".survey h2")).ToHaveTextAsync(Name);
            await Expect(page.Locator(".survey .facts"))
                .ToContainTextAsync(new Regex(@"(1\.9|2\.0)\d Hz.*\d to .*6 stations, 38 m"));
            await Expect(page.Locator(".survey .title")).ToContainTextAsync("up to date");
            await Expect(page.Locator(".node").Filter(new() { HasText = "360,000 samples" })).ToHaveCountAsync(6);
            await Expect(page.Locator("canvas:visible")).ToHaveCountAsync(7);
            await page.ScreenshotAsync(
                new() { Path = Path.Combine(Shelf.Checkout, "artifacts", "test-results", $"page-{width}.png") });
            Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
            Assert.Empty(errors);
            Assert.All(requests, url => Assert.StartsWith(gateway.Address.AbsoluteUri, url));
        }

        await Expect(page.GetByText("The gateway does not answer")).ToBeVisibleAsync();
    }
}
