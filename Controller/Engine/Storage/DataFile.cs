namespace Backbox.Controller.Engine.Storage;

/// <summary>One file and its last good copy. However a save is cut short, one of them is whole.</summary>
/// <param name="warn">Called on whichever thread loads or saves.</param>
internal sealed class DataFile(string kind, IDataFolder folder, Action<string> warn)
{
    private readonly string _name = $"{kind}.msgpack";
    private bool _isOffLimits;
    private bool _isFailing;

    public string Name => _name;

    private string Backup => $"{_name}.bak";

    public List<DataRow> Load()
    {
        var wasDamaged = false;
        foreach (var name in new[] { _name, Backup })
        {
            try
            {
                if (!folder.Exists(name))
                {
                    continue;
                }

                var state = DataFormat.Decode(kind, folder.Read(name, DataFormat.LargestFile), out var rows);
                if (state == DataState.Good)
                {
                    WarnIf(wasDamaged, $"the last good copy, {folder.Describe(name)}, is used");
                    return rows;
                }

                if (state == DataState.Newer)
                {
                    _isOffLimits = true;
                    warn(
                        $"{folder.Describe(name)} is from a newer Backbox. It is left as it is, and changes to it are not saved; update Backbox"
                    );
                    return [];
                }

                wasDamaged = true;
                SetAside(name);
            }
            catch (Exception error) when (IsDiskFault(error))
            {
                _isOffLimits = true;
                warn($"{folder.Describe(name)} is left as it is, and changes to it are not saved: {error.Message}");
            }
        }

        WarnIf(wasDamaged, $"there is no good copy of {folder.Describe(_name)}, so it starts afresh");
        return [];
    }

    public void Save(IReadOnlyList<DataRow> rows)
    {
        if (_isOffLimits)
        {
            return;
        }

        try
        {
            var fresh = $"{_name}.new";
            folder.Write(fresh, DataFormat.Encode(kind, rows));
            if (folder.Exists(_name))
            {
                folder.Rename(_name, Backup);
            }

            folder.Rename(fresh, _name);
            folder.Sync();
            _isFailing = false;
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            WarnIf(
                !_isFailing,
                $"{folder.Describe(_name)} cannot be saved, so changes last only until Backbox stops: {error.Message} "
                    + "Make the folder writable, or choose another with --data"
            );
            _isFailing = true;
        }
    }

    private static bool IsDiskFault(Exception error) => error is IOException or UnauthorizedAccessException;

    private void SetAside(string name)
    {
        var kept = Enumerable
            .Range(1, int.MaxValue)
            .Select(number => $"{name}.damaged-{number}")
            .First(each => !folder.Exists(each));
        try
        {
            folder.Rename(name, kept);
            warn($"{folder.Describe(name)} is damaged; it is kept as {kept}");
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            throw new IOException($"it is damaged, and cannot be set aside. {error.Message}", error);
        }
    }

    private void WarnIf(bool condition, string message)
    {
        if (condition)
        {
            warn(message);
        }
    }
}
