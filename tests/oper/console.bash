# shellcheck shell=bash
# For the tests of oper. Whatever a test started is halted after it.
# shellcheck disable=SC2154 # in_background sets $started and $background

load ../queue/jobs

teardown() {
    [ ${#background[@]} = 0 ] || kill -9 "${background[@]}" 2>/dev/null || true
    touch release
    oper HALT >/dev/null
}

# says COMMAND TEXT: the command succeeds, and its response has the text.
says() {
    run -0 oper "$1"
    assert_output --partial "$2"
}

refuses() {
    run -1 oper "$1"
    assert_output --partial "$2"
}

is() {
    [[ $(states) == *"$1"* ]]
}

logged() {
    grep -qs -- "$1" "$BATCH370_SYSTEM/SYS1.SYSVLOGX"
}

# member NAME: makes a parameter member of standard input.
member() {
    mkdir -p "$BATCH370_SYSTEM/SYS1.PARMLIB"
    cat >"$BATCH370_SYSTEM/SYS1.PARMLIB/$1"
}

# waiting NAME: a job whose step runs until there is a file called "release".
waiting() {
    program WAIT <<<'until [ -e release ]; do sleep 0.05; done'
    printf '//%s JOB\n//STAY EXEC PGM=WAIT\n' "$1"
}
