using System.Globalization;
using System.Text.RegularExpressions;
using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>An address on a chain of OPP cards.</summary>
internal readonly record struct Pin(string Chain, int Card, int Number)
{
    public Pin Plus(int offset) => this with { Number = Number + offset };

    public override string ToString() => $"{Chain}-{Card}-{Number}";
}

internal enum PinUse
{
    Input,
    Solenoid,
    Pixel,
    Lamp,
}

/// <summary>Reads addresses, and makes a platform of each chain, which MPF ties to a port or finds by serial number.</summary>
internal sealed partial class Chains
{
    public const int FirstMatrixInput = 32;

    private const string Opp = "opp";

    private readonly MpfConfig _config;
    private readonly Block _hardware;
    private readonly Block _opp;
    private readonly List<Located<string>> _ports;
    private readonly Dictionary<string, Located<string>> _portOf = [];
    private readonly OrderedDictionary<string, Place> _named = [];
    private readonly HashSet<(Pin Pin, PinUse Use)> _used = [];
    private readonly string _defaultPlatform;
    private bool _hasDevices;

    public Chains(MpfConfig config)
    {
        (_config, _hardware, _opp) = (config, config.Settings("hardware"), config.Settings(Opp));
        _ports = _opp.List("ports");
        var chains = _opp.Child("chains");
        foreach (var (id, _) in chains.Pairs)
        {
            if (chains.Text(id.Text) is { } port)
            {
                _portOf[PlatformName(id.Text)] = port;
                _named[PlatformName(id.Text)] = id.Place;
            }
        }

        var isGen2 = (FirstOf(_hardware, "driverboards") ?? FirstOf(_opp, "driverboards")) == "gen2";
        _defaultPlatform = FirstOf(_hardware, "platform") ?? "virtual";
        var isDeclared = config.Has(Opp) || isGen2;

        // A Visual Pinball table has numbers of its own, which must not be taken for pins.
        if (
            (_defaultPlatform is "virtual" or "smart_virtual" && (isDeclared || LooksLikeOpp(isDeclared)))
            || (_defaultPlatform is "virtual_pinball" && LooksLikeOpp(isDeclared))
        )
        {
            _hardware.Review(
                "platform",
                $"the platform is {_defaultPlatform}, but the machine is meant for OPP boards and is imported for them"
            );
            _defaultPlatform = Opp;
        }
    }

    /// <summary>The platform of a device that is not on an OPP card, or null if it is on one.</summary>
    public string? OtherPlatform(Block device, string role)
    {
        var platform = FirstOf(device, "platform") ?? FirstOf(_hardware, role) ?? _defaultPlatform;
        _hasDevices |= platform == Opp;
        return platform == Opp ? null : Spelling.Shorten(platform);
    }

    /// <summary>Null after reporting why there is no address.</summary>
    public Pin? Read(Block device, string key, bool mayGuessChain = true)
    {
        if (device.Text(key) is { } written)
        {
            return Parse(written, device.Subject, mayGuessChain);
        }

        device.Fault(key, $"it has no {key}");
        return null;
    }

    public Pin? Parse(Located<string> written, string subject, bool mayGuessChain = true)
    {
        var parts = written.Value.Split('-', StringSplitOptions.TrimEntries);
        var chain = parts.Length > 2 ? string.Join('-', parts[..^2]) : null;
        if (
            !TryParseNumber(parts[^1], out var number)
            || !TryParseNumber(parts.Length > 1 ? parts[^2] : "0", out var card)
            || chain == ""
            || (parts.Length > 3 && !IsOnlyPort(chain))
        )
        {
            _config.Notes.Fault(
                written.Place,
                $"{subject}: \"{Spelling.Shorten(written.Value)}\" is not an OPP address, which is chain-card-number"
            );
            return null;
        }

        if (chain is null && _ports.Count > 1 && _config.Version > 4)
        {
            _config.Notes.Fault(
                written.Place,
                $"{subject}: with several ports, {written.Value} must begin with its chain"
                    + (mayGuessChain ? "; it is put on chain 0" : "")
            );
            if (!mayGuessChain)
            {
                return null;
            }
        }

        var name =
            chain is not null && !IsOnlyPort(chain) ? PlatformName(chain)
            : _ports.Count <= 1 && _portOf.Count == 1 ? _portOf.Keys.First()
            : "0";
        _named.TryAdd(name, written.Place);
        return new Pin(name, card, number);
    }

    /// <summary>Writes a device's address, and notes what its pin is used for.</summary>
    public Pin? Place(Item item, Block device, PinUse use)
    {
        // A wrong guess would fire another coil.
        var pin = Read(device, "number", mayGuessChain: use != PinUse.Solenoid);
        item.Set("at", pin?.ToString() ?? Item.Unknown, device.PlaceOf("number"));
        Use(pin, use);
        return pin;
    }

    public void Use(Pin? pin, PinUse use)
    {
        if (pin is { } known)
        {
            _used.Add((known, use));
        }
    }

    public IEnumerable<(Pin Pin, PinUse Use)> UsesOf(string chain) => _used.Where(each => each.Pin.Chain == chain);

    /// <summary>Only the older PSoC cards can be chained.</summary>
    public bool IsPsoc(string chain) => UsesOf(chain).Any(each => each.Pin.Card > 0);

    public bool IsFoundBySerial(string chain) => _ports.Count != 1 && !_portOf.ContainsKey(chain);

    public void Finish(Draft draft)
    {
        if (!_hasDevices && _defaultPlatform != Opp)
        {
            throw new ImportException(
                _config.Has("hardware")
                    ? $"{_hardware.Place}: the machine's platform is {Spelling.Shorten(_defaultPlatform)}, and nothing in it is on an OPP board"
                    : $"{_config.Files.Start.File} has no hardware: or opp: section that can be read; name the file that MPF starts from"
            );
        }

        if (_named.Count == 0)
        {
            _named["0"] = _opp.Place;
        }

        var freePorts = _ports.FindAll(port => !_portOf.Values.Any(taken => taken.Value == port.Value));
        var unplaced = _named.Keys.Where(name => !_portOf.ContainsKey(name)).ToList();
        if (_ports.Count == 1 && (freePorts, unplaced) is ([var onlyPort], [var onlyChain]))
        {
            _portOf[onlyChain] = onlyPort;
        }
        else if (!_config.Has(Opp))
        {
            _hardware.Review(
                "platform",
                "with no opp: section, each chain's number is taken to be its card's serial number (see \"backbox scan\"). "
                    + "If another file has that section, import from the one that includes it"
            );
        }
        else if (unplaced.Count > freePorts.Count)
        {
            _opp.Fault(
                "ports",
                $"it lists no port for some of the chains {string.Join(", ", unplaced)}; they are looked for by serial number"
            );
        }
        else if (unplaced.Count < freePorts.Count)
        {
            _opp.Review(
                "ports",
                $"no device is on {freePorts.Count - unplaced.Count} of these ports, so Backbox leaves those cards alone"
            );
        }

        foreach (var (name, place) in _named.OrderBy(chain => (chain.Key.Length, chain.Key)))
        {
            Write(draft.Add("platforms", name, place), _portOf.GetValueOrDefault(name));
        }
    }

    private static string PlatformName(string chain) => Names.Tidy(chain).Replace('-', '_');

    private static bool TryParseNumber(string text, out int number) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number) && number <= ushort.MaxValue;

    private static string? FirstOf(Block block, string key) =>
        block.List(key).FirstOrDefault()?.Value.ToLowerInvariant() is not "default" and var platform ? platform : null;

    /// <summary>Builders comment their boards out to work at a desk. Only OPP numbers a switch or coil in three parts.</summary>
    private bool LooksLikeOpp(bool isDeclared)
    {
        string[] sections = ["switches", "coils"];
        var numbers = sections
            .SelectMany(section => (MpfConfig.Peek(_config.Files.Root, section) as MapNode)?.Pairs ?? [])
            .Select(device => MpfConfig.Peek(device.Value, "number"))
            .OfType<ScalarNode>()
            .Where(number => !MpfValues.IsNone(number))
            .ToList();
        var fewestDashes = isDeclared || _config.Files.AllLines.Any(CommentedOut().IsMatch) ? 1 : 2;
        return 2 * numbers.Count(number => Address().IsMatch(number.Text) && number.Text.Count('-') >= fewestDashes)
            > numbers.Count;
    }

    private bool IsOnlyPort(string? chain) => _ports is [var port] && port.Value == chain && !_portOf.ContainsKey(chain);

    private void Write(Item platform, Located<string>? port)
    {
        platform.Set("type", Opp).Set("port", port);
        if (port is null)
        {
            platform.Set("serial", uint.TryParse(platform.Name, out _) ? platform.Name : Item.Unknown);
        }

        if (UsesOf(platform.Name).Any(each => each is { Use: PinUse.Input, Pin.Number: >= FirstMatrixInput }))
        {
            platform.Set("matrix_polarity", "closed_low").Comments.Add("the matrix is read as MPF reads it");
            if (_config.Version == 4 || (_config.Version == 5 && IsPsoc(platform.Name)))
            {
                _config.Notes.Review(
                    platform.Origin,
                    $"the matrix of chain {platform.Name} is numbered as since MPF 0.53. Earlier releases "
                        + "exchanged 32-63 with 64-95, so try its switches with \"backbox bench\""
                );
            }
        }
    }

    [GeneratedRegex(@"\A([0-9]+-){1,2}[0-9]+\z")]
    private static partial Regex Address();

    [GeneratedRegex(@"\A\s*#[#\s]*platform:\s*['""]?opp\b", RegexOptions.IgnoreCase)]
    private static partial Regex CommentedOut();
}
