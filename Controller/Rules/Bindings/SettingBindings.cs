using Backbox.Controller.Engine.Storage;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <summary>The operator's settings. Those that a version of the rules declared go when it does.</summary>
internal static class SettingBindings
{
    public static void Bind(Interpreter rules)
    {
        var settings = rules.Machine.Data.Settings;
        var declared = new Dictionary<string, (Setting Own, Setting? Earlier)>();
        Setting? Find(string name) => settings.All.FirstOrDefault(each => each.Name == name);

        rules.Bind("setting_value", lua =>
            settings[lua.Text(1)] is { } value ? lua.PushValue(value) : rules.PushFault(lua, settings.ExplainUnknown(lua.Text(1)))
        );
        rules.BindRequest("setting_set", lua => settings.Set(lua.Text(1), lua.Value(2)));
        rules.BindRequest("setting_declare", lua =>
        {
            var setting = new Setting(lua.Text(1), lua.Text(2), lua.Value(3)!)
            {
                Min = lua.Number(4),
                Max = lua.Number(5),
                Choices = (lua.Value(6) as List<object?>)?.OfType<object>().ToList(),
            };
            var earlier = declared.TryGetValue(setting.Name, out var again) ? again.Earlier : Find(setting.Name);
            var fault = settings.Declare(setting);
            if (fault is null)
            {
                declared[setting.Name] = (setting, earlier);
            }

            return fault;
        });
        rules.OnDispose(() =>
        {
            foreach (var (own, earlier) in declared.Values.Where(each => ReferenceEquals(Find(each.Own.Name), each.Own)))
            {
                if (earlier is null || rules.IsCommitted)
                {
                    settings.Withdraw(own.Name);
                }
                else
                {
                    settings.Declare(earlier);
                }
            }
        });
    }
}
