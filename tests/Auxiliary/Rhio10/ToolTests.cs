using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Rhio10.Emulator;
using Backbox.Platforms.Rhio10.Protocol;
using Backbox.Platforms.Rhio10.Setup;

namespace Backbox.Tests.Auxiliary.Rhio10;

public sealed class ToolTests : IDisposable
{
    private readonly EmulatedRhio10 _unit = new();
    private readonly Desk _desk;

    public ToolTests() => _desk = new Desk(_unit, new TcpEndpoint("box", 6001));

    public void Dispose() => Assert.False(_unit.IsSetting || _unit.Abuses.Any());

    [Fact]
    public void Info_reads_back_what_the_other_commands_have_stored()
    {
        var tool = new Rhio10Tool(_desk.Open());
        tool.Program(1, "i1 & !o2", null, clear: false).Apply();
        tool.Program(2, null, (1.Seconds(), 3.Seconds()), clear: false).Apply();
        tool.SetRecovery([1, 2, 4], isOn: false).Apply();
        tool.SetEnabled([12], [4], isEnabled: false).Apply();
        tool.SetAnalog(3, 700, Reference.Internal).Apply();
        tool.SetRelay(1, true);
        tool.SetRelay(2, true);
        Assert.Subset(
            tool.Info().ToHashSet(),
            new HashSet<string>
            {
                "inputs on: none; disabled: 12",
                "relay 1: waiting for condition, only while I1&!O2",
                "relay 2: pulsing, pulses 1s on and 3s off",
                "relay 3: off, recovers after a loss of power",
                "relay 4: disabled",
                "analog 3: 0 of 1023, reference 2.56v, switch at 700, off",
            }
        );
        Assert.Contains("relay 4: disabled", Assert.Throws<BoxException>(() => tool.SetRelay(4, true)).Message);
        tool.Program(1, null, null, clear: true).Apply();
        tool.Program(2, "", (TimeSpan.Zero, TimeSpan.Zero), clear: false).Apply();
        Assert.Equal(["relay 1: on", "relay 2: on"], tool.Info().Skip(2).Take(2));
    }

    [Fact]
    public void A_plan_stores_nothing_by_itself_and_is_empty_if_all_is_so_already()
    {
        var tool = new Rhio10Tool(_desk.Open());
        Assert.Equal(["after a loss of power, relay 3 stays off"], tool.SetRecovery([3], isOn: false).Steps);
        Assert.Empty(tool.SetRecovery([3], isOn: true).Steps);
        Assert.Equal(0, _unit.Stores);
    }

    [Theory]
    [InlineData("I1&I2|I3", "use only one of them")]
    [InlineData("O1", "but not the relay itself")]
    [InlineData("I1\r\n:030400D", "is not a condition")]
    public void A_doubtful_condition_is_refused(string condition, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<BoxException>(() => new Rhio10Tool(_desk.Open()).Program(1, condition, null, false)).Message
        );

    [Fact]
    public void Ctrl_c_while_storing_still_leaves_setting_mode()
    {
        var change = new Rhio10Tool(_desk.Open()).SetRecovery([1], isOn: false);
        _desk.After(5.Ms(), () => _desk.IsCancelled = true);
        Assert.Throws<OperationCanceledException>(change.Apply);
    }

    [Fact]
    public void Watch_tells_of_inputs_for_longer_than_the_idle_timeout()
    {
        _desk.After(400.Seconds(), () => _unit.Ports.SetInput(6, true));
        Assert.Equal(["inputs on: none", "input 7 on"], new Rhio10Tool(_desk.Open()).Watch(401.Seconds()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_console_sets_saves_and_reboots_and_never_shows_a_password(bool isSerial)
    {
        var device = new EmulatedConsole(_unit, isSerial);
        var (desk, shown) = (
            new Desk(device, isSerial ? new SerialEndpoint("box", 9600) : new TcpEndpoint("box", 23)),
            new List<string>()
        );
        Use("admin", console => console.UseAddress("192.168.1.42", "255.255.0.0", null));
        Use("admin", console => console.SetHostMode(HostMode.Both, 6002, new HostAndPort("192.168.1.2", 7001), 1, 60));
        Assert.Equal(
            ["192.168.1.42", "255.255.0.0", "192.168.1.1"],
            new[] { "IP_address", "Subnet_mask", "Gateway" }.Select(key => device.Active[key])
        );
        Assert.Equal(
            ("tcpsc", "7001", 60.Seconds()),
            (device.Active["Host_mode"], device.Active["Destination_port"], _unit.IdleTimeout)
        );
        Use("admin", console => console.SetAdmin(null, "s3cret", "Topper"));
        Use("s3cret", console => console.UsePppoe("me", "hush-hush"));
        Use("s3cret", console => console.RestoreFactorySettings(keepAddress: true));
        Assert.Equal(("pppoe", "admin"), (device.Active["IP_mode"], device.Active["Password"]));
        Assert.Contains("Devicename: Topper", shown);
        Assert.DoesNotContain(shown, line => line.Contains("s3cret") || line.Contains("hush-hush"));

        void Use(string password, Func<Rhio10Console, Change> plan)
        {
            using var exchange = desk.Open();
            using var console = new Rhio10Console(exchange, "admin", password);
            var change = plan(console);
            shown.AddRange([.. console.Get(null), .. change.Steps, change.Apply()]);
        }
    }

    [Fact]
    public void A_wrong_password_a_refused_value_and_a_smuggled_command_change_nothing()
    {
        var device = new EmulatedConsole(_unit);
        var desk = new Desk(device, new TcpEndpoint("box", 23));
        using (var first = desk.Open())
        {
            Assert.DoesNotContain("guess", Assert.Throws<BoxException>(() => new Rhio10Console(first, "admin", "guess")).Message);
        }

        using var console = new Rhio10Console(desk.Open(), "admin", "admin");
        Assert.Contains(
            "nothing was saved",
            Assert.Throws<BoxException>(console.UseAddress("10.0.0.1", "255.0", null).Apply).Message
        );
        Assert.Throws<BoxException>(() => console.SetAdmin(null, null, "x\rfactorydefault"));
        Assert.Equal(["IP_mode: dhcp"], console.Get("ip"));
    }

    [Fact]
    public void An_option_that_would_be_ignored_and_a_reboot_for_nothing_are_refused()
    {
        using var console = new Rhio10Console(new Desk(_unit.Console, new TcpEndpoint("box", 23)).Open(), "admin", "admin");
        Assert.Throws<BoxException>(() => console.SetHostMode(HostMode.Server, null, new HostAndPort("pc", 7001), null, null));
        Assert.Throws<BoxException>(() => console.SetHostMode(HostMode.Server, null, null, cycleMinutes: 1, null));
        Assert.Throws<BoxException>(() => console.SetHostMode(HostMode.Client, port: 6002, null, null, null));
        Assert.Throws<BoxException>(() => console.SetAdmin(null, null, null));
    }

    [Fact]
    public void A_loss_of_power_ends_the_consoles_session()
    {
        using var console = new Rhio10Console(new Desk(_unit.Console, new TcpEndpoint("box", 23)).Open(), "admin", "admin");
        _unit.Restart();
        Assert.Contains("hung up", Assert.Throws<BoxException>(() => console.Get("ip")).Message);
    }

    [Fact]
    public void Telnet_commands_are_taken_out_of_any_text() => Arbitrary.ForSeeds(200, random =>
        {
            byte[][] commands =
            [
                [255, 251, 1],
                [255, 253, 255],
                [255, 241],
                [255, 250, 24, 1, 255, 240],
                [],
            ];
            var (text, filter) = (random.Bytes(30).Where(each => each != 255).ToList(), new TelnetFilter());
            var stream = text.SelectMany(each => commands[random.Next(commands.Length)].Append(each)).ToList();
            Assert.Equal(text, stream.Where(each => filter.IsText(each, out _)).ToList());
        });
}
