namespace Backbox.Tests.Rules;

public class CueTests
{
    [Fact]
    public void A_message_is_announced_with_its_modes_priority_and_ends_on_time()
    {
        using var rules = Scripted.Start(
            "mode('m', { priority = 200 }, function() display.say('Hi <b>', { detail = 5, time = '1s' }) end):start()"
        );
        var fields =
            (IReadOnlyDictionary<string, object?>)
                Assert.Single(rules.Table.Events, each => each.Name == "display_started").Arguments[0]!;
        Assert.Equal(
            "detail=5 duration=1000 id=1 kind=message mode=m priority=200 text=Hi <b>",
            string.Join(' ', fields.Select(field => $"{field.Key}={field.Value}"))
        );
        Assert.Empty(rules.Table.Wait(900.Ms()).Heard("display_stopped"));
        Assert.Equal(["1"], rules.Table.Wait(100.Ms()).Heard("display_stopped"));
    }

    [Fact]
    public void A_mode_that_stops_takes_its_cues_along_but_for_its_parting_words()
    {
        using var rules = Scripted.Start(
            """
            sound.music("main.ogg")
            mode("m", function(self)
              sound.music("mode.ogg") sound.play("siren.wav", { loop = true }) sound.voice("long speech.wav")
              display.say("early", "1min") display.timer("Hurry", "20s") display.picture("a/b.png") display.video("c.mp4")
              wait(100)
              display.say("Collected") sound.play("fanfare.wav") display.status("not brief")
              self:stop()
              display.say("Well done")
            end):start()
            """
        );
        Assert.Equal(["music 0", "music 100", "effect 100", "voice 100"], rules.Cues("sound", "kind", "priority"));
        Assert.Equal(["message", "timer", "picture", "video"], rules.Cues("display", "kind"));
        rules.Table.Wait(100.Ms());
        Assert.Equal(["main.ogg", "fanfare.wav"], rules.Cues("sound", "file"));
        Assert.Equal(["Collected", "Well done"], rules.Cues("display", "text"));
        Assert.Equal(3, rules.Table.Wait(60.Seconds()).Heard("sound_stopped").Count);
        Assert.Single(rules.Host.Cues);
    }

    [Fact]
    public void A_timer_can_be_given_more_time_and_new_words()
    {
        using var rules = Scripted.Start("clock = display.timer('Jets', '10s')");
        Assert.Equal(
            "12000",
            rules.Ask(
                "wait(clock.left - 7000) clock:add_time('5s') clock:set('Super jets', display.number(-1234567)) return clock.left"
            )
        );
        Assert.Equal(["1 Super jets -1,234,567 12000"], rules.Cues("display", "id", "text", "detail", "duration"));
    }

    [Fact]
    public void New_music_replaces_that_of_the_same_mode()
    {
        using var rules = Scripted.Start("sound.music('a.ogg') sound.music('sub\\\\b.ogg', { volume = 0.5 })");
        Assert.Equal(["sub/b.ogg 0.5 True"], rules.Cues("sound", "file", "volume", "loop"));
    }

    [Theory]
    [InlineData("../machine.yaml")]
    [InlineData("/etc/passwd")]
    [InlineData("http://example.invalid/a.ogg")]
    public void A_file_outside_the_media_folder_is_refused(string file)
    {
        using var rules = Scripted.Start("");
        Assert.StartsWith("expected the name of a file within media/", rules.ErrorOf($"sound.play('{file}')"));
    }
}
