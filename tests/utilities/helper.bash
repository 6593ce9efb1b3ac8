# shellcheck shell=bash
load ../helper

# utility PROGRAM [DD-STATEMENT]...: runs one step with standard input as its SYSIN. The listing
# is the output.
utility() {
    {
        printf '%s\n' '//TEST JOB' "//STEP EXEC PGM=$1" '//SYSPRINT DD SYSOUT=*' \
            '//SYSOUT DD SYSOUT=*' "${@:2}" '//SYSIN DD DATA,DLM=@@'
        cat
        echo @@
    } | runjcl -q
}

# sorted STATEMENT...: sorts the lines of the file "in", and prints the result.
sorted() {
    rm -f out
    printf ' %s\n' "$@" | utility SORT "//SORTIN DD PATH='in'${SORTIN_DCB:+,$SORTIN_DCB}" \
        "//SORTOUT DD PATH='out'" >listing || { grep ICE listing && return 1; }
    cat out
}

# lines LINE...: the lines, as an argument for assert_output.
lines() {
    printf '%s\n' "$@"
}
