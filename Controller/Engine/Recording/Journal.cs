using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Recording;

/// <summary>A recorder, or a replay. It is called on the loop's thread.</summary>
public interface IJournalListener
{
    void Enter(StepPhase phase);

    void Note(in JournalEntry entry);
}

/// <summary>Where a machine tells of all that goes into its loop, and of the coils and scores that come out.</summary>
public sealed class Journal
{
    public IJournalListener? Listener { get; set; }

    public void Note(EntryKind kind, int index = 0, long value = 0, string? text = null) =>
        Listener?.Note(new JournalEntry(kind, index, value, text));

    public void Note(EntryKind kind, int index, bool isOn, string? text = null) => Note(kind, index, isOn ? 1 : 0, text);

    internal void Enter(StepPhase phase) => Listener?.Enter(phase);

    internal ICoilDriver Watch(ICoilDriver driver) => new WatchedCoils(driver, this);

    private sealed class WatchedCoils(ICoilDriver driver, Journal journal) : ICoilDriver
    {
        public string? Pulse(int coil, TimeSpan length)
        {
            var refusal = driver.Pulse(coil, length);
            journal.Note(refusal is null ? EntryKind.Pulse : EntryKind.RefusedPulse, coil, length.Ticks, refusal);
            return refusal;
        }

        public void SetHeld(int coil, bool held)
        {
            driver.SetHeld(coil, held);
            journal.Note(EntryKind.Hold, coil, held);
        }

        public void SetArmed(int rule, bool armed)
        {
            driver.SetArmed(rule, armed);
            journal.Note(EntryKind.Arm, rule, armed);
        }

        public void DropPulses() => driver.DropPulses();
    }
}
