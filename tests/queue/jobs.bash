# shellcheck shell=bash
# Jobs and small helpers for the tests of the queue and the writer.

# trivial NAME [OPERANDS]: a job that does nothing.
trivial() {
    printf '//%s JOB %s\n//ONLY EXEC PGM=IEFBR14\n' "$1" "${2:-}"
}

# prints STEP OPERANDS [LINE]...: a step that copies the lines to a DD with those operands.
prints() {
    printf '//%s EXEC PGM=IEBGENER\n//SYSPRINT DD DUMMY\n//SYSIN DD DUMMY\n' "$1"
    printf '//SYSUT2 DD %s\n//SYSUT1 DD *\n' "$2"
    printf '%s\n' "${@:3}" '/*'
}

# program NAME: makes a step program of the shell script on standard input.
program() {
    { echo '#!/bin/sh' && cat; } >"$1"
    chmod +x "$1"
    dsutil put "$1" "SYS2.LINKLIB($1)"
}

# finish: runs the jobs on standard input, and leaves their output on the queue.
finish() {
    jclparse | initiator >/dev/null 2>&1 || true
}

states() {
    qfmt --list | cut -f2,3 | tr '\t\n' ' ;'
}

# eventually COMMAND...: waits for it to succeed.
eventually() {
    for _ in {1..1200}; do
        "$@" && return
        sleep 0.05
    done
    fail "never true: $*"
}

queue_is_empty() {
    [[ $(qfmt --check) == *' 0 jobs, 0 tracks in use'* ]]
}

# in_background COMMAND...: starts it, with the redirections of the call, and sets $started.
in_background() {
    "$@" <&0 3>&- &
    started=$!
    background+=("$started")
}

background=()

teardown() {
    [ ${#background[@]} = 0 ] || kill -9 "${background[@]}" 2>/dev/null || true
}
