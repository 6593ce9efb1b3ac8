# shellcheck shell=bash
# Sourced by each benchmark, which then runs in a scratch directory with an empty system.
set -euo pipefail

REPO=$(cd "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
export PATH=$REPO/bin:$PATH
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT
export BATCH370_SYSTEM=$WORK/system
cd "$WORK"

# row WORK PEER RESULT TARGET: one line of the table.
row() {
    printf '%-58s %-30s %10s  %s\n' "$@"
}

# seconds RUNS COMMAND [HYPERFINE-OPTION]...: the median wall time of a shell command.
seconds() {
    hyperfine --style none --runs "$1" --export-csv "$WORK/timing.csv" "${@:3}" \
        --command-name timed "$2" >/dev/null 2>"$WORK/timing.err" ||
        { cat "$WORK/timing.err" >&2 && return 1; }
    awk -F, 'NR == 2 { print $4 }' "$WORK/timing.csv"
}

# ratio A B: A divided by B.
ratio() {
    awk -v a="$1" -v b="$2" 'BEGIN { printf "%.2f\n", a / b }'
}
