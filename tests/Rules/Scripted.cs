namespace Backbox.Tests.Rules;

/// <summary>A table with Lua rules on it.</summary>
internal sealed class Scripted : IDisposable
{
    public const string Yaml = """
        platforms:
          0: { type: opp, serial: 0 }
        lighting: { gamma: 1 }
        switches:
          target: { at: 0-0-8 }
          gate:   { at: 0-0-9 }
          button: { at: 0-0-10 }
          lane_1: { at: 0-0-11, tags: [lanes] }
          lane_2: { at: 0-0-12, tags: [lanes] }
          lane_3: { at: 0-0-13, tags: [lanes] }
        coils:
          knocker: { at: 0-0-8, pulse: 2ms }
          magnet:  { at: 0-0-9, pulse: 20ms, hold_power: 50% }
          flipper: { at: 0-0-12, pulse: 30ms, hold_power: 25% }
        lights:
          arrow:  { at: 0-0-0, type: rgb }
          lane_1: { after: arrow, tags: [lanes], position: [0.1, 0.1] }
          lane_2: { after: lane_1, tags: [lanes], position: [0.5, 0.1] }
          lane_3: { after: lane_2, tags: [lanes], position: [0.9, 0.1] }
          strip:  { after: lane_3, count: 8, position: [0.5, 1], end_position: [0.5, 0.3] }
        flippers:
          left: { button: button, coil: flipper }
        """;

    /// <summary>A game with a trough, a plunger, a scoop, a lock, one of each mechanism and a few lights.</summary>
    public static readonly string GameYaml = Designs
        .Yaml(
            Designs.Modern
                + """

                lighting: { gamma: 1 }
                lights:
                  arrow: { at: 2-0-0, type: rgb }
                  row:   { after: arrow, count: 3 }
                """,
            "match: false, high_scores: 0"
        )
        .Replace("platforms: { ", "platforms: { 2: { type: opp, serial: 2 }, ");

    /// <summary>The rules are not loaded yet, and nothing has run.</summary>
    public Scripted(MachineFolder folder, long seed = 0)
    {
        Table = new Table(folder);
        Host = new RulesHost(Table.Machine, new RulesOptions { Seed = seed });
        Host.Failed += error => Errors.Add(error.ToString());
        Table.Machine.Log.Written += line =>
        {
            if (line.Severity == Controller.Hardware.Config.Severity.Info)
            {
                Said.Add(line.Message);
            }
        };
    }

    public Table Table { get; }

    public RulesHost Host { get; }

    /// <summary>Script errors. Any that a test has not taken fail it.</summary>
    public List<string> Errors { get; } = [];

    /// <summary>What the rules have logged since they were loaded.</summary>
    public List<string> Said { get; } = [];

    public static Scripted Start(string lua, string yaml = Yaml, long seed = 0)
    {
        var rules = new Scripted(new MachineFolder(yaml), seed);
        rules.Table.Connect();
        rules.Said.Clear();
        Assert.True(rules.Load(lua), string.Join('\n', rules.Errors));
        rules.Table.Wait(30.Ms());
        return rules;
    }

    /// <summary>A game is under way, with its first ball on the playfield.</summary>
    public static Scripted Play(string lua, int players = 1)
    {
        var rules = Start(lua, GameYaml);
        rules.Table.Settle().StartGame(players).Plunge();
        return rules;
    }

    public bool Load(string lua)
    {
        Table.Folder.Write("rules/main.lua", lua);
        return Host.Load();
    }

    /// <summary>Runs a line at the prompt, and returns its results as text.</summary>
    public string Ask(string line)
    {
        var answer = Answer(line);
        Assert.False(answer.IsError, answer.Text);
        return answer.Text;
    }

    public string ErrorOf(string line)
    {
        var answer = Answer(line);
        Assert.True(answer.IsError, $"It gave: {answer.Text}");
        return answer.Text;
    }

    public string TakeError()
    {
        var error = Assert.Single(Errors);
        Errors.Clear();
        return error;
    }

    /// <summary>The cues under way on a channel, each as the values of some of its fields.</summary>
    public string[] Cues(string channel, params string[] fields) =>
        [
            .. Host
                .Cues.Where(cue => cue.Channel == channel)
                .Select(cue => string.Join(' ', fields.Select(field => cue.Fields.GetValueOrDefault(field))).Trim()),
        ];

    /// <summary>Which lights of a row are lit, such as <c>*..*</c>.</summary>
    public string Pattern(string row) =>
        string.Concat(Table.Machine.Lights.Rows[row].Lights.Select((_, i) => Table.Light(row, i + 1) == Colour.Off ? '.' : '*'));

    /// <summary>What a light shows once the board has been told, as <c>#rrggbb</c>.</summary>
    public string Light(string name, int number = 1) => Table.Wait(25.Ms()).Light(name, number).ToString();

    /// <summary>
    /// Plays twice, and measures the second time, from before the rules hear each switch until they have answered.
    /// </summary>
    public long BytesAllocatedByHandlers(Action play)
    {
        var (before, total) = (0L, 0L);
        foreach (var each in Table.Machine.Switches)
        {
            each.Changed += _ => before = GC.GetAllocatedBytesForCurrentThread();
        }

        play();
        Table.Machine.SwitchChanged += _ => total += GC.GetAllocatedBytesForCurrentThread() - before;
        play();
        return total;
    }

    public void Dispose()
    {
        Host.Dispose();
        Table.Dispose();
        Assert.True(Errors.Count == 0, string.Join('\n', Errors));
    }

    private Evaluation Answer(string line)
    {
        var answer = Host.Evaluate(line);
        if (!answer.IsCompleted)
        {
            Table.WaitUntil(() => answer.IsCompleted, 60.Seconds());
        }

        return answer.Result;
    }
}
