# shellcheck shell=bash
# For tests that run jobs. Host scripts in ./bin are the programs of the library BIN.

# cards NAME[ OPERANDS]: a job of the statements on standard input, with BIN as its JOBLIB.
cards() {
    mkdir -p bin
    printf '//%-8s JOB %s\n//JOBLIB DD DSN=BIN,DISP=SHR\n%s\n' "$1" "${2:-}" "$(cat)"
}

# job [OPTION]...: runs such a job, as `run` does, with the listing and standard error in $output.
job() {
    cards TEST >job.jcl
    run runjcl --map BIN=bin "$@" job.jcl
}

# submit NAME [OPERANDS]: queues such a job, and prints its line.
submit() {
    cards "$@" | jclparse --map BIN=bin
}

# program NAME: a shell script with the text on standard input.
program() {
    mkdir -p bin
    { echo '#!/bin/sh' && cat; } >"bin/$1"
    chmod +x "bin/$1"
}

# assembled NAME: a System/370 program with the body on standard input. R15 is its return code.
assembled() {
    mkdir -p bin
    { printf '%s\n' "$1 CSECT" ' SAVE (14,12)' ' LR 12,15' " USING $1,12" ' ST 13,AREA+4' \
        ' LA 13,AREA' ' B BODY' 'AREA DC 18F'\''0'\' 'EXIT L 13,AREA+4' ' RETURN (14,12),RC=(15)' \
        'BODY DS 0H' && cat && echo ' END'; } >"$1.asm"
    s370as -I "$REPO/sys1/maclib" -o "bin/$1.o" "$1.asm"
}

# site TEXT: the initiator's parameters.
site() {
    mkdir -p "$BATCH370_SYSTEM/SYS1.PARMLIB"
    printf '%s\n' "$@" >"$BATCH370_SYSTEM/SYS1.PARMLIB/INITPARM"
}

# eventually COMMAND...: waits until it succeeds.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@" 2>/dev/null; do
        [ "$SECONDS" -lt "$deadline" ] || fail "gave up waiting for: $*"
        sleep 0.05
    done
}

# The program PAUSE notes its process in the file that PARM names, and ends once "go" exists.
pause_program() {
    program pause <<'END'
echo "before the pause"
echo $$ >"$1.new" && mv "$1.new" "$1"
until [ -e go ]; do sleep 0.05; done
END
}

gone() {
    [ ! -e "/proc/$1" ] || grep -q '^State:.Z' "/proc/$1/status"
}

teardown() {
    touch go
}
