using Microsoft.Playwright;

namespace Backbox.Tests.Web.Browser;

/// <summary>One real browser for all the tests of the pages.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private const int Patience = 60_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public async Task InitializeAsync()
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        if (found is not null)
        {
            Assertions.SetDefaultExpectTimeout(Patience);
            _playwright = await Playwright.CreateAsync();
            _browser = await _playwright.Chromium.LaunchAsync(
                new() { ExecutablePath = found, Args = ["--disable-background-networking", "--no-proxy-server"] }
            );
        }
    }

    public async Task DisposeAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
    }

    /// <summary>Skips the test if there is no browser, except in CI.</summary>
    internal async Task<Visit> Visit(bool isPhone = false)
    {
        const string missing = "Chromium is not on PATH; install it to test the pages.";
        Skip.If(_browser is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), missing);
        Assert.True(_browser is not null, missing);
        var context = await _browser.NewContextAsync(
            isPhone
                ? new()
                {
                    ViewportSize = new() { Width = 390, Height = 844 },
                    IsMobile = true,
                    HasTouch = true,
                }
                : new()
                {
                    ViewportSize = new() { Width = 1280, Height = 720 },
                }
        );
        context.SetDefaultTimeout(Patience);
        return new Visit(await context.NewPageAsync());
    }
}

[CollectionDefinition(nameof(Chromium))]
public sealed class ChromiumUsers : ICollectionFixture<Chromium>;

/// <summary>A tab. It fails its test if a script threw, or anything was blocked or asked of another computer.</summary>
internal sealed class Visit : IAsyncDisposable
{
    private readonly List<string> _faults = [];

    public Visit(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => _faults.Add(error);
        page.Request += (_, request) => _faults.AddRange(new Uri(request.Url).IsLoopback ? [] : [request.Url]);
        page.Console += (_, line) => _faults.AddRange(line.Text.Contains("default-src") ? [line.Text] : []);
    }

    public IPage Page { get; }

    public ILocator this[string selector] => Page.Locator(selector);

    public Task Open(Served served, string path) => Page.GotoAsync(served.Origin + path);

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocatorAssertions Expect(string selector) => Assertions.Expect(this[selector]);

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        Assert.Empty(_faults);
    }
}
