namespace Backbox.Controller.Rules;

/// <summary>
/// What a test that was written from a recording works on. It has no balls: every move of a switch is in the test.
/// </summary>
public interface IRecordedPlayfield
{
    /// <summary>The test now waits for <see cref="RulesHost.ResumeTest"/>, which is due after the step at this time.</summary>
    void PlayUntil(TimeSpan time);

    /// <summary>The switch is read in the next step that the test waits for.</summary>
    void SetSwitch(int index, bool active);

    /// <summary>Those that the host has asked for since the test began.</summary>
    int PulsesOf(int coil);

    bool IsDriven(int coil);
}
