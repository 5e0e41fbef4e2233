# Add to ~/.zshrc, after compinit:  source <(backbox completion zsh)
_backbox() {
  local line="${words[2,CURRENT]}"
  local -a found=(${(f)"$(${words[1]} "[suggest:${#line}]" "$line" 2>/dev/null)"})
  found=(${found:#/*})
  [[ $PREFIX == -* ]] || found=(${found:#-*})
  compadd -a found || _files
}
compdef _backbox backbox
