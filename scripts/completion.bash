# Bash completion for chimera-run. Flags, plugins and their options come from the program itself.

_chimera_run_plugins() {
    "$1" --list-plugins 2>/dev/null | awk -v kind="$2" 'NR > 1 && (!kind || $1 == kind) { print $2 }'
}

_chimera_run_keys() {
    local i
    for ((i = 1; i < COMP_CWORD; i++)); do
        if [[ ${COMP_WORDS[i]} == --solver ]]; then
            "$1" --describe "solver/${COMP_WORDS[i + 1]}" 2>/dev/null
        fi
    done | sed -n 's/^  \([A-Za-z0-9_-]*\): .*/\1=/p'
}

_chimera_run() {
    local program=${1/#\~/$HOME} typed=$2 previous=$3 words word
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    COMPREPLY=()
    case $previous in
    --solver) words=$(_chimera_run_plugins "$program" solver) ;;
    --format) words=$(_chimera_run_plugins "$program" format) ;;
    --describe) words=$(_chimera_run_plugins "$program") ;;
    --problem) words=$'ising\nqubo\nmaxcut' ;;
    --sense) words=$'min\nmax' ;;
    --pairs) words=$'once\ntwice' ;;
    -o | --option)
        words=$(_chimera_run_keys "$program")
        compopt -o nospace 2>/dev/null
        ;;
    *)
        [[ $typed == -* ]] || return 0 # the shell then completes a file's name
        words=$("$program" --help | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
        ;;
    esac
    # Not compgen -W, which would expand what a plugin's name holds.
    while IFS= read -r word; do
        [[ -n $word && $word == "$typed"* ]] && COMPREPLY+=("$word")
    done <<<"$words"
    return 0
}

complete -o default -o bashdefault -F _chimera_run chimera-run
