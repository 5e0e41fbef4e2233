using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Mechanisms;
using Backbox.Controller.Engine.Storage;

namespace Backbox.Controller.Engine.Game;

/// <summary>Coins and credits, which outlast a power cut.</summary>
public sealed class Credits
{
    private const int MostCredits = 99;

    private readonly GameConfig _config;
    private readonly GameSettings _settings;
    private readonly DataStore _data;
    private readonly PlayParts _parts;

    internal Credits(GameConfig config, GameSettings settings, DataStore data, PlayParts parts)
    {
        (_config, _settings, _data, _parts) = (config, settings, data, parts);
        foreach (var slot in config.CoinSwitches.Select(parts.Switch))
        {
            // A coin counts even while a board is lost.
            slot.Changed += _ =>
            {
                if (slot is { IsActive: true, IsIgnored: false })
                {
                    InsertCoin();
                }
            };
        }
    }

    public bool IsFreePlay => _settings.FreePlay;

    public int Count => (int)_data.Credits["credits"];

    /// <summary>A negative count takes credits away.</summary>
    public void Add(int count)
    {
        _data.Credits.Add("credits", Math.Clamp((long)Count + count, 0, MostCredits) - Count);
        _parts.Events.Post("credits_changed", Count);
    }

    /// <summary>A free game, with the knocker. On free play it is only the knocker.</summary>
    public void Award()
    {
        _data.Audits.Add("free_games");
        if (!IsFreePlay)
        {
            Add(1);
        }

        if (_config.Knocker is { } knocker && !_parts.IsBench)
        {
            _parts.Pulses.Add(_parts.Coil(knocker));
        }
    }

    internal bool TryPay()
    {
        if (IsFreePlay || Count == 0)
        {
            return IsFreePlay;
        }

        Add(-1);
        return true;
    }

    private void InsertCoin()
    {
        _data.Audits.Add("coins");
        _data.Credits.Add("coins");
        _parts.Events.Post("coin_inserted");
        if (_data.Credits["coins"] >= _settings.CoinsPerCredit)
        {
            _data.Credits.Add("coins", -_settings.CoinsPerCredit);
            Add(1);
        }
    }
}
