using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Driver;

/// <summary>
/// Follows a script of requests, each of which is seen through before the script goes on. A null in it means "nothing yet".
/// </summary>
internal sealed class Rhio10Session : Session
{
    private const int MostVainWrites = 3;

    /// <summary>Short enough to try both checksums, in both of the unit's modes, within the all-off.</summary>
    private static readonly TimeSpan StopPatience = 330.Ms();

    private readonly Box _box;
    private readonly Rhio10Plan _plan;
    private readonly Conversation _talk;
    private readonly Checksum? _provenBefore;
    private IEnumerator<Request?> _script;
    private StoredSettings? _stored;
    private TimeSpan _now;
    private TimeSpan _nextPoll;
    private long _errorsCounted;
    private bool _isSetting;
    private bool _isConfigured;
    private bool _isTurningOff;

    public Rhio10Session(Box box, Rhio10Plan plan, Checksum? proven)
    {
        (_box, _plan, _provenBefore, _talk) = (box, plan, proven, new Conversation(box.Send, proven));
        _talk.Saw += TakeInputs;
        _talk.FellSilent += now =>
        {
            if (!_isSetting)
            {
                box.Health.Away(Silent, now);
            }
        };
        _script = Connect().Concat(Configure()).Concat(Play()).GetEnumerator();
    }

    public Checksum? ProvenChecksum => _talk.Proven ?? _provenBefore;

    private Request WriteRelays => Request.SetRelays(_plan.Written, _box.Outputs.On);

    private string Silent =>
        $"{_box.Where} does not answer as a Rhio10 would; check its power, its network cable and its address";

    public override void Take(ReadOnlySpan<byte> bytes, TimeSpan now) => _talk.Take(bytes, now);

    public override TimeSpan Transmit(TimeSpan now)
    {
        _now = now;
        if (_box.IsStopping && !_isTurningOff)
        {
            (_isTurningOff, _script) = (true, TurnOff().GetEnumerator());
            _talk.Hurry(StopPatience);
        }

        _talk.Step(now);
        if (!_talk.IsBusy && _script.MoveNext() && _box.IsLinked && _script.Current is { } request)
        {
            // In setting mode a unit may do as it is told and say nothing.
            _talk.Ask(request, now, repeats: _isSetting && request != Request.Run ? 0 : 1);
        }

        for (; _errorsCounted < _talk.Errors; _errorsCounted++)
        {
            _box.Health.CountError();
        }

        return _talk.IsBusy ? _talk.Deadline : _nextPoll;
    }

    private void TakeInputs(State state, TimeSpan now)
    {
        // A disabled input reads as open, and would seem to be hit when it is enabled.
        if (_isConfigured && !state.IsSetting)
        {
            var contacts = state.Inputs | (state.ClosedChannels << Wire.Inputs);
            _box.Inputs.SetContacts(Wire.AllInputs | (_plan.AnalogSwitches << Wire.Inputs), contacts, now);
            for (var channel = 0; channel < Wire.Channels; channel++)
            {
                _box.Inputs.SetAnalog(channel, state.LevelOf(channel));
            }
        }
    }

    /// <summary>The relays come first: after a loss of power they may have come back on by themselves.</summary>
    private IEnumerable<Request?> Connect()
    {
        yield return Request.GetState;
        if (_talk.Reply is null || _talk.Latest is { IsSetting: true })
        {
            yield return Request.Run;
        }

        DropIfUnanswered();

        // Its reply proves the checksum, after which a write that has no effect can be told from one that was not understood.
        yield return Request.GetRecovery;
        DropIfUnanswered();
        yield return WriteRelays;
    }

    private IEnumerable<Request?> Configure()
    {
        foreach (var request in ReadSettings().Concat(WriteSettings()).Concat(CheckPrograms()))
        {
            yield return request;
        }

        _isConfigured = true;
    }

    private IEnumerable<Request?> ReadSettings()
    {
        var replies = new List<string?>();
        foreach (var question in StoredSettings.Questions)
        {
            yield return question;
            DropIfUnanswered();
            replies.Add(_talk.Reply);
        }

        _stored = StoredSettings.From(replies);
        if (_stored is null && _box.IsLinked)
        {
            _box.Health.SayOnce(
                Severity.Warning,
                "its stored settings could not be read, so its relays may come back on after a loss of power"
            );
        }
    }

    private IEnumerable<Request?> WriteSettings()
    {
        if (_stored?.ChangesFor(_plan).ToList() is not [_, ..] changes)
        {
            yield break;
        }

        _isSetting = true;
        foreach (var request in changes.Select(change => change.Request).Prepend(Request.EnterSettingMode).Append(Request.Run))
        {
            yield return request;
        }

        _isSetting = false;
        DropIfUnanswered();
        foreach (var request in ReadSettings())
        {
            yield return request;
        }

        if (_stored?.ChangesFor(_plan).ToList() is { } refused)
        {
            var what = string.Join("; ", (refused is [] ? changes : refused).Select(change => change.What));
            _box.Health.SayOnce(
                refused is [] ? Severity.Info : Severity.Warning,
                refused is [] ? $"stored in it: {what}" : $"it would not store: {what}"
            );
        }
    }

    private IEnumerable<Request?> CheckPrograms()
    {
        foreach (
            var (relay, part) in _plan
                .Relays.Bits()
                .SelectMany(relay => new[] { (relay, ProgramPart.Condition), (relay, ProgramPart.Timing) })
        )
        {
            yield return Request.GetProgram(relay, part);
            DropIfUnanswered();
            if (Request.ProgramIn(_talk.Reply ?? "") is { } text)
            {
                var what = part == ProgramPart.Timing ? Timing.Parse(text)?.Describe() ?? "has a delay" : "has a run condition";
                _box.Health.SayOnce(
                    Severity.Warning,
                    $"relay {relay + 1} {what} by a stored setting, so it will not simply follow the rules; "
                        + "\"backbox rhio10 program\" with --clear removes that"
                );
            }
        }
    }

    private IEnumerable<Request?> Play()
    {
        var (written, vainWrites) = ((RelayCommand?)null, 0);
        while (_box.IsLinked)
        {
            var (write, isPollDue) = (WriteRelays, _now >= _nextPoll);
            var isShown = _talk.Latest is { } state && write.Relays!.Value.IsShownBy(state);
            vainWrites = isShown || written != write.Relays ? 0 : vainWrites;
            if (written == write.Relays && (isShown || vainWrites >= MostVainWrites) && !_box.Board.IsReady)
            {
                _box.Health.Ready($"Rhio10 at {_box.Where}", _now);
            }

            if (
                vainWrites == MostVainWrites
                && _talk.Latest is { } latest
                && ((latest.Commanded ^ _box.Outputs.On) & _plan.Written) is not 0 and var stuck
            )
            {
                _box.Health.SayOnce(Severity.Warning, $"relay {StoredSettings.Numbers(stuck)} does not follow its commands");
            }

            var isWriteDue = written != write.Relays || (!isShown && (vainWrites < MostVainWrites || isPollDue));
            if (!isWriteDue && !isPollDue)
            {
                yield return null;
                continue;
            }

            (written, vainWrites, _nextPoll) = (write.Relays, vainWrites + (isWriteDue ? 1 : 0), _now + _plan.Poll);
            yield return _talk.Latest is { IsSetting: true } ? Request.Run
            : isWriteDue ? write
            : Request.GetState;
            DropIfUnanswered();
            _box.Health.CountPoll(_now - _talk.SentAt);
        }
    }

    private IEnumerable<Request?> TurnOff()
    {
        if (!_isSetting)
        {
            yield return WriteRelays;
        }

        if (_isSetting || _talk.Reply is null || _talk.Latest is { IsSetting: true })
        {
            _isSetting = false;
            yield return Request.Run;
            yield return WriteRelays;
        }

        var on = _plan.Written & ~(_talk.Latest?.RelaysThatAre(RelayState.Off) ?? 0);
        _box.Finish(
            _talk.Reply is null || _talk.Latest is not { Status: Wire.Done } ? Silent
            : on != 0 ? $"relay {StoredSettings.Numbers(on)} is still on; look for a stored delay with \"backbox rhio10 info\""
            : null
        );
    }

    /// <summary>The script is not taken up again once its link has gone.</summary>
    private void DropIfUnanswered()
    {
        if (_talk.Reply is null)
        {
            _box.Drop(Silent);
        }
    }
}
