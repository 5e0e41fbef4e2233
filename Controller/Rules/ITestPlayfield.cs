using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Controller.Rules;

/// <summary>The simulated balls, switches and pins of a builder's tests. A move returns false if no ball can make it.</summary>
public interface ITestPlayfield
{
    /// <summary>The balls are at rest, and the machine has nothing more to do about them.</summary>
    bool IsSettled { get; }

    int BallsOnPlayfield { get; }

    /// <summary>Where each ball is, for a message.</summary>
    IReadOnlyList<string> Places { get; }

    void SetSwitch(int index, bool active);

    /// <summary>As a ball would: a drop target stays down, and a ball device's switch takes a ball in.</summary>
    void Hit(int switchIndex);

    bool Plunge();

    bool Drain();

    bool Shoot(string device);

    ICoilPin Coil(int index);

    ILightPin Light(int index);

    /// <summary>The pins of an output, an analog, a counter or a selector.</summary>
    T Pin<T>(int index)
        where T : class;

    /// <summary>How long a change must last for the rules to hear of it.</summary>
    TimeSpan DebounceOf(int switchIndex);

    void SetPlugged(string platform, bool isPlugged);
}
