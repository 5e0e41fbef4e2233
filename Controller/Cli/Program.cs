using Backbox.Controller.Cli.Commands;
using Backbox.Controller.Cli.Guarding;

// The guardian skips the command line's machinery, to be small and on watch early.
return args is [Guardian.Verb] ? Guardian.Run() : await CommandLine.Run(args);
