# shellcheck shell=bash
# Small programs whose return codes tell which sections were linked.

# assemble NAME: standard input becomes NAME.obj.
assemble() {
    s370as -o "$1.obj" -
}

# leaf FILE SECTION CODE: a section that returns a code.
leaf() {
    printf '%s CSECT\n LA 15,%s\n BR 14\n END\n' "$2" "$3" | assemble "$1"
}

# caller FILE SECTION CALLEE CODE: a section that returns its callee's code plus its own.
caller() {
    assemble "$1" <<EOF
$2 CSECT
         STM   14,12,12(13)
         LR    12,15
         USING $2,12
         ST    13,AREA+4
         LA    13,AREA
         CALL  $3
         LA    15,$4(,15)
         L     13,4(,13)
         RETURN (14,12),RC=(15)
AREA     DS    18F
         END   $2
EOF
}

# control STATEMENT...: the file ctl.
control() {
    printf ' %s\n' "$@" >ctl
}

# returns CODE PROGRAM...
returns() {
    local code=$1
    shift
    run s370run "$@"
    # shellcheck disable=SC2154 # run sets these
    assert_equal "$status: $output" "$code: "
}
