// Each script hands the line before the cursor to `diag completion SHELL --line`, which answers with a word on each
// line. A word that is whole ends in a space. The answer FILES asks for the shell's own completion of file names.

export const FILES = '<files>';

const bash = `# Completion for diag. In ~/.bashrc: eval "$(diag completion bash)"
_diag() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do
    if [[ $word == '${FILES}' ]]; then
      compopt -o default +o nospace 2>/dev/null
    else
      COMPREPLY+=("$word")
    fi
  done < <(command diag completion bash "--line=\${COMP_LINE:0:COMP_POINT}" "--word=$2" 2>/dev/null)
}
complete -o nospace -F _diag diag
`;

const zsh = `#compdef diag
# Completion for diag. In ~/.zshrc, after compinit: eval "$(diag completion zsh)"
_diag() {
  local -a found whole open
  local line="\${words[1,CURRENT-1]} $QIPREFIX$IPREFIX$PREFIX"
  found=(\${(f)"$(command diag completion zsh "--line=$line" 2>/dev/null)"})
  if [[ $found[1] == '${FILES}' ]]; then
    compset -P '--[^=]#='
    _files
    return
  fi
  whole=(\${\${(M)found:#* }% })
  open=(\${found:#* })
  compadd -M 'm:{a-zA-Z}={A-Za-z}' -a whole
  compadd -M 'm:{a-zA-Z}={A-Za-z}' -S '' -a open
  (( $#found ))
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _diag "$@"; else compdef _diag diag; fi
`;

const fish = `# Completion for diag. In ~/.config/fish/config.fish: diag completion fish | source
function __diag_complete
    set -l line (commandline --current-process --cut-at-cursor | string collect)
    set -l found (command diag completion fish "--line=$line" 2>/dev/null)
    if test "$found[1]" = '${FILES}'
        __fish_complete_path (commandline --current-token --cut-at-cursor | string unescape) ''
    else if set -q found[1]
        string trim --right -- $found
    end
end
complete --command diag --no-files --arguments '(__diag_complete)'
`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map(Object.entries({ bash, zsh, fish }));
