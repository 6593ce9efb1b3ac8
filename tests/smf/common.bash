# shellcheck shell=bash
# For the tests of SMF.

load ../initiator/common

# options LINE...: the member SMFDEFLT.
options() {
    mkdir -p "$BATCH370_SYSTEM/SYS1.PARMLIB"
    printf '%s\n' "$@" >"$BATCH370_SYSTEM/SYS1.PARMLIB/SMFDEFLT"
}

# cells COLUMN,... [OPTION]...: those cells of each record, between bars.
cells() {
    smfreport --format csv "${@:2}" | python3 -S -c '
import csv, sys
for row in csv.DictReader(sys.stdin):
    print("|".join(row[name] for name in sys.argv[1].split(",")))' "$1"
}

# types [OPTION]...: the types of the records, on one line.
types() {
    smfreport --format csv "$@" | sed 1d | cut -d, -f3 | xargs
}

# nothing NAME...: runs a job of each name that does nothing.
nothing() {
    printf '//%s JOB\n//S EXEC PGM=IEFBR14\n' "$@" | runjcl -q - >/dev/null
}
