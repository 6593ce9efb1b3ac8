# shellcheck shell=bash
# Completion for every batch370 command. Options come from the command's own --help.

_batch370() {
    local command=$1 word=$2 previous=$3 choices
    case ${command##*/}:$previous:$word in
    *:--engine:*) choices='interp jit' ;;
    runjcl:--format:* | writer:--format:*) choices='text asa raw pdf xml junit' ;;
    *:-*) choices=$("$command" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+' | sort -u) ;;
    dsutil:dsutil:*) choices=$("$command" --help | sed -nE 's/^  ([a-z]+) .*/\1/p') ;;
    dsutil:*:[A-Z]*) choices=$("$command" list --names 2>/dev/null) ;;
    qfmt:*:J*) choices=$("$command" --list 2>/dev/null | cut -f 1) ;;
    *) return ;;
    esac
    # Not compgen -W, which would expand the dollar signs that names may have.
    local choice
    while read -r choice; do
        [[ $choice != "$word"* ]] || COMPREPLY+=("$choice")
    done <<<"${choices// /$'\n'}"
}

complete -o default -F _batch370 runjcl jclparse initiator writer qfmt oper smfreport dsutil s370run s370as s370ld
