# Add to ~/.bashrc:  source <(backbox completion bash)
_backbox() {
  local line=${COMP_LINE:0:COMP_POINT} word=${COMP_WORDS[COMP_CWORD]} found
  line=${line#* }
  COMPREPLY=()
  while IFS= read -r found; do
    [[ $found == "$word"* && $found != /* && ($found != -* || $word == -*) ]] && COMPREPLY+=("$found")
  done < <("$1" "[suggest:${#line}]" "$line" 2>/dev/null)
}
complete -o default -F _backbox backbox
