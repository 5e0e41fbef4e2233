using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver;

/// <summary>Finds the chains that are named by serial number. Port names change from boot to boot, so none is trusted.</summary>
internal sealed class PortSearch(IReadOnlyList<Chain> chains, IReadOnlyCollection<string> namedPorts, DriverContext context)
    : IDisposable
{
    /// <summary>A second board with the same serial number may take this much longer to appear than the first.</summary>
    private static readonly TimeSpan Afterlook = 10.Seconds();

    private readonly List<Port> _ports = [];
    private Task<IReadOnlyList<SerialPortInfo>>? _listing;
    private TimeSpan _nextListing;
    private TimeSpan _searchUntil = Time.Never;
    private bool _isSearching = true;
    private bool _hasListed;
    private bool _isStopping;

    public List<Port> Ports => _ports;

    public bool IsFinished =>
        (_hasListed || chains.Count == 0) && _listing is null && _ports.TrueForAll(port => port.State == PortState.Finished);

    public TimeSpan NextDue => _listing is null && _isSearching && !_isStopping && chains.Count > 0 ? _nextListing : Time.Never;

    public void Stop() => _isStopping = true;

    /// <param name="giveTo">Hands identified cards to their chain, if they are as machine.yaml says.</param>
    /// <param name="reportMissing">Tells the user why a chain has no port.</param>
    public void Step(TimeSpan now, Action<Port, Chain> giveTo, Action<Chain, LinkFault> reportMissing)
    {
        var isAllRunning = true;
        for (var i = 0; i < chains.Count; i++)
        {
            isAllRunning &= chains[i].Session is not null;
        }

        _searchUntil = !isAllRunning ? Time.Never : Time.Min(_searchUntil, now + Afterlook);
        _isSearching = now < _searchUntil;
        if (chains.Count > 0 && (_isSearching || _ports.Count > chains.Count))
        {
            List(now);
            if (!isAllRunning || _ports.Count > chains.Count)
            {
                Match(now, giveTo, reportMissing);
            }
        }
    }

    public void Dispose() => _ports.ForEach(port => port.Dispose());

    private void List(TimeSpan now)
    {
        if (_listing is null && now >= _nextListing && _isSearching && !(_isStopping && _hasListed))
        {
            _listing =
                context.Ports.Count > 0
                    ? Task.FromResult<IReadOnlyList<SerialPortInfo>>([])
                    : context.Connector.ListSerialPorts();
        }

        if (_listing is { IsCompleted: true })
        {
            var found = _listing.Result.Where(port => port.Usb == Wire.Stm32UsbId).Select(port => port.Path);
            Follow([.. context.Ports.Concat(found).Except(namedPorts)], now);
            (_listing, _nextListing, _hasListed) = (null, now + Port.RetrySpacing, true);
        }
        else if (!_isSearching)
        {
            Drop(port => port.State != PortState.Running);
        }
    }

    private void Follow(List<string> paths, TimeSpan now)
    {
        Drop(port => port.State == PortState.Closed && !paths.Contains(port.Path));
        foreach (var path in paths.Except(_ports.Select(port => port.Path)).ToList())
        {
            _ports.Add(new Port(path, null, context.Connector));
            if (_isStopping)
            {
                _ports[^1].Stop(now);
            }
        }
    }

    private void Drop(Predicate<Port> isUnwanted)
    {
        _ports.FindAll(isUnwanted).ForEach(port => port.Dispose());
        _ports.RemoveAll(isUnwanted);
    }

    private void Match(TimeSpan now, Action<Port, Chain> giveTo, Action<Chain, LinkFault> reportMissing)
    {
        // Nothing is driven until every port has had its say, or a twin could go unnoticed. Turning off need not wait.
        var isEveryPortHeard = _hasListed && _ports.TrueForAll(port => port.HasBeenTried);
        if (!isEveryPortHeard && !_isStopping)
        {
            return;
        }

        foreach (var chain in chains)
        {
            var matches = _ports.FindAll(port => port.Cards?[0].SerialNumber == chain.Settings.Serial);
            if (matches.Count > 1 && !_isStopping)
            {
                RefuseTwins(chain, matches, now);
            }
            else if (matches.Count > 0)
            {
                matches.FindAll(port => port.State == PortState.Identified).ForEach(port => giveTo(port, chain));
            }
            else if (isEveryPortHeard)
            {
                reportMissing(chain, ExplainMissing(chain));
            }
        }

        _ports
            .FindAll(port =>
                port.State == PortState.Identified && chains.All(chain => chain.Settings.Serial != port.Cards![0].SerialNumber)
            )
            .ForEach(port => port.Release(now));
    }

    private static void RefuseTwins(Chain chain, List<Port> twins, TimeSpan now)
    {
        var paths = string.Join(" and ", twins.Select(port => port.Path).Order());
        chain.ReportWaiting(
            $"the cards on {paths} have the same serial number, {chain.Settings.Serial}, so nothing will fire. "
                + "Unplug one, give it another number, or name their ports in machine.yaml",
            Severity.Error
        );
        twins.ForEach(port => port.Withdraw(now));
        twins.FindAll(port => port.State == PortState.Identified).ForEach(port => port.Assign(chain, run: false, now));
    }

    private LinkFault ExplainMissing(Chain chain)
    {
        var seen = _ports.Select(port =>
            port.Cards is [var card, ..] ? $"{port.Path} has serial number {card.SerialText}" : port.Fault!.Message.TrimEnd('.')
        );
        var detail =
            _ports.Count > 0
                ? string.Join(". ", seen)
                : $"No port has OPP's USB id, {Wire.Stm32UsbId}: plug the card in, or name a port with --port";
        var message = $"no card with serial number {chain.Settings.Serial} was found. {detail}";
        return _ports.Find(port => port.Fault?.Kind == LinkFaultKind.Taken)?.Fault is { } taken
            ? taken with
            {
                Message = message,
            }
            : new LinkFault(LinkFaultKind.Missing, message);
    }
}
