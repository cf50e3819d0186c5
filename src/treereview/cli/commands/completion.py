"""`treereview completion`."""

from dataclasses import dataclass

from treereview.cli.options import Parser

SUMMARY = "print a script that lets Tab complete commands and options"
EXAMPLE = "bash >> ~/.bashrc"


_SCRIPTS = {
    "bash": r"""
_treereview() {
    local line kind word=${COMP_WORDS[COMP_CWORD]} program=${1/#\~/$HOME}
    [[ $word == = ]] && word=
    COMPREPLY=()
    {
        read -r kind
        while IFS= read -r line; do COMPREPLY+=("${line%%$'\t'*}"); done
    } < <("$program" __complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
    if [[ $kind != paths ]]; then
        compopt +o default 2>/dev/null
    elif ((${#COMPREPLY[@]})); then
        compopt -o filenames 2>/dev/null
        while IFS= read -r line; do COMPREPLY+=("$line"); done < <(compgen -f -- "$word")
    fi
    return 0
}
complete -o default -F _treereview treereview
""",
    "zsh": r"""
#compdef treereview
_treereview() {
    local -a answer found
    local program=${(Q)words[1]} result=1
    answer=("${(@f)$(${program/#\~/$HOME} __complete "${(@Q)words[2,CURRENT]}" 2>/dev/null)}")
    found=("${(@)${(@)answer[2,-1]/%$'\t'/}/$'\t'/:}")
    compset -P '--[^=]#='
    _describe treereview found && result=0
    [[ $answer[1] == paths ]] && _files && result=0
    return result
}
if [[ $funcstack[1] == _treereview ]]; then
    _treereview "$@"
else
    (($+functions[compdef])) || { autoload -Uz compinit && compinit }
    compdef _treereview treereview
fi
""",
    "fish": r"""
function __treereview_complete
    set -l words (commandline -opc)
    set -l word (commandline -ct)
    set -l program (string replace -r '^~' -- $HOME $words[1])
    set -e words[1]
    set -l answer ($program __complete $words "$word" 2>/dev/null)
    set -l option (string match -r -- '^--[^=]*=' "$word")
    for line in $answer[2..-1]
        printf '%s%s\n' "$option" $line
    end
    if test "$answer[1]" = paths
        set -l path (string replace -r -- '^--[^=]*=' '' "$word")
        for line in (complete -C "__treereview_any_path $path")
            printf '%s%s\n' "$option" $line
        end
    end
end
complete -c treereview -f -a '(__treereview_complete)'
""",
}
"""They only pass on the words typed so far, so they never go out of date. See cli/completion.py."""


@dataclass(frozen=True)
class Options:
    shell: str


def add_options(parser: Parser) -> None:
    parser.add_argument("shell", choices=["bash", "zsh", "fish"], help="the shell that you use")


def run(options: Options) -> int:
    print(_SCRIPTS[options.shell].lstrip("\n"), end="")
    return 0
