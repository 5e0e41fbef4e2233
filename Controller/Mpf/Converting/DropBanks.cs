using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>MPF has targets and banks of them. Backbox has only banks, which name the targets' switches.</summary>
internal sealed class DropBanks(Conversion conversion)
{
    private const string UsualResets = "machine_reset_phase_3 ball_starting";

    private Switches Switches => conversion.Switches;

    private Coils Coils => conversion.Coils;

    public void Convert()
    {
        var targets = conversion.Config.Devices("drop_targets", "drop target");
        var byName = new Names<Block>();
        targets.ForEach(target => byName.Add(target.Name, target));
        targets.ForEach(OfferEvents);
        var inBanks = new HashSet<Block>();
        foreach (var bank in conversion.Config.Devices("drop_target_banks", "drop target bank"))
        {
            foreach (var unknown in bank.List("drop_targets").Where(name => byName.Find(name.Value) is null))
            {
                bank.Fault(
                    "drop_targets",
                    $"there is no drop target \"{Spelling.Shorten(unknown.Value)}\"{byName.Suggest(unknown.Value)}"
                );
            }

            List<Block> members =
            [
                .. bank.List("drop_targets").Select(name => byName.Find(name.Value)).OfType<Block>().Distinct(),
            ];
            inBanks.UnionWith(Write(bank, members) ? members : []);
        }

        // Lone targets that one coil raises are a bank in all but name.
        foreach (
            var together in targets.Except(inBanks).GroupBy(target => Coils.Named(target, "reset_coil")?.Value ?? (object)target)
        )
        {
            if (!Write(together.First(), [.. together]))
            {
                together
                    .Skip(1)
                    .ToList()
                    .ForEach(target => conversion.LeaveOut(target, $"that share a coil with {together.First().Name}"));
            }
        }
    }

    private void OfferEvents(Block target)
    {
        if (Switches.AllNamed(target, "switch") is [var name] && Switches.Find(name) is { } sensor)
        {
            conversion.Events.Offer(Switches.Lua(sensor), $"drop_target_{target.Name}_down");
            conversion.Events.Offer(Switches.Lua(sensor, isRelease: true), $"drop_target_{target.Name}_up");
        }
    }

    private bool Write(Block bank, List<Block> targets)
    {
        List<string> switches = [.. targets.SelectMany(target => Switches.AllNamed(target, "switch")).Distinct()];
        if ((targets.Count == 0 ? "with no targets" : Switches.FindObstacle(switches)) is { } obstacle)
        {
            conversion.LeaveOut(bank, obstacle);
            return false;
        }

        var item = conversion.Add("drop_banks", bank).SetList("switches", switches, targets[0].PlaceOf("switch"));
        var named = targets
            .Prepend(bank)
            .SelectMany(each => Coils.AllNamed(each, "reset_coil"))
            .Concat(Coils.AllNamed(bank, "reset_coils"))
            .Distinct()
            .ToList();
        var coils = named.FindAll(coil => Coils.FindObstacle(coil) is null);
        foreach (var coil in named.Except(coils))
        {
            bank.LeftOut("reset_coil", $"its reset coil, as it is one of the banks {Coils.FindObstacle(coil)}");
        }

        Switches.Claim(bank, switches);
        Coils.Claim(bank, coils);
        var lua = Quoting.LuaField("drop_bank", item.Name);
        item.SetNames("coil", coils, bank.PlaceOf(bank.Has("reset_coils") ? "reset_coils" : "reset_coil"));
        WriteKnockdown(item, bank, targets, lua);
        conversion.Events.Offer(lua, $"drop_target_bank_{bank.Name}_down");

        // A target that has a coil of its own is raised on its own events too.
        List<Trigger> resets =
        [
            .. targets
                .Where(target => target.Has("reset_coil"))
                .Prepend(bank)
                .Distinct()
                .SelectMany(each => conversion.Events.Read(each, "reset_events", UsualResets)),
        ];
        item.Set(
            "reset_after",
            bank.Milliseconds("reset_on_complete") is { } delay ? Math.Max(delay, 10).Ms().Text() : "forever"
        );
        item.Set("reset_each_ball", resets.Exists(each => each.Moment == Moment.BallStart) ? null : false);
        conversion.Events.On(
            resets.Where(each => coils.Count > 0 && each.Moment != Moment.BallStart && !IsUsualAtPowerOn(each)),
            $"{lua}:reset()"
        );
        Conversion.Label(item, bank);
        if (targets is not [var only] || only != bank)
        {
            item.Comments.Add($"the targets {string.Join(", ", targets.Select(target => target.Name))}");
        }

        return true;

        bool IsUsualAtPowerOn(Trigger trigger) => trigger.Moment == Moment.PowerOn && !item.Has("reset_each_ball");
    }

    /// <summary>A bank has one knock-down coil for all its targets. Those of single targets are left to the rules.</summary>
    private void WriteKnockdown(Item item, Block bank, List<Block> targets, string lua)
    {
        foreach (var target in targets)
        {
            if (
                Coils.Named(target, "knockdown_coil") is not { } name
                || Coils.FindOrReport(name, target.Subject, conversion.Notes) is null
            )
            {
                continue;
            }

            var isOwn = targets.Count == 1 && Coils.FindObstacle(name.Value) is null;
            item.Set("knockdown_coil", isOwn ? name : null);
            Coils.Claim(bank, isOwn ? name.Value : null);
            conversion.Events.On(target, "knockdown_events", isOwn ? $"{lua}:knock_down()" : $"{Coils.Lua(name.Value)}:pulse()");
        }
    }
}
