# shellcheck shell=bash
# What the JES3 suites share.

load ../helper

# job NAME CONTROL [PROGRAM [CARD]...]: a job of one step, with a JES3 statement.
job() {
    printf '%s\n' "//$1 JOB" "//*$2" "//S EXEC PGM=${3:-IEFBR14}" "${@:4}"
}

# site STATEMENT...: the initialization statements.
site() {
    mkdir -p "$BATCH370_SYSTEM/SYS1.PARMLIB"
    printf '%s\n' "$@" >"$BATCH370_SYSTEM/SYS1.PARMLIB/JES3INIT"
}

# The name and state of each job on the queue, on one line.
states() {
    qfmt --list | cut -f 2,3 | tr '\t' = | paste -s -d ' '
}

# The names of the jobs that an initiator runs, in order.
drain() {
    initiator --drain -q "$@" | cut -f 2 | paste -s -d ' '
}
