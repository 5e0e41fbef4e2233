# Add to ~/.config/fish/config.fish:  backbox completion fish | source
function __backbox_suggest
    set -l line (commandline --current-process --cut-at-cursor | string replace --regex '^\S+\s*' '')
    backbox "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null | string match --invert '/*'
end
complete --command backbox --arguments '(__backbox_suggest)'
