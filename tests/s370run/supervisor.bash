# shellcheck shell=bash
# For the suites that test the supervisor with programs written in our own assembler. Such a
# program checks itself, with the macros in macros/, and returns 0.

HERE=$REPO/tests/s370run

# assemble SOURCE: makes NAME.o here.
assemble() {
    local name=${1##*/}
    s370as -I "$HERE/macros" -I "$REPO/sys1/maclib" -o "${name%.asm}.o" "$1"
}

# link_module SOURCE [OPTIONS [CONTROL-FILE]]: puts a module in the directory lib.
link_module() {
    local name=${1##*/}
    name=${name%.asm}
    mkdir -p lib
    assemble "$1"
    echo " NAME ${name^^}(R)" >name.txt
    s370ld --parm "${2:-LIST}" -o lib "$name.o" "${@:3}" name.txt
}

# passes NAME [OPTION]...: runs services/NAME.asm, which must return 0.
passes() {
    assemble "$HERE/services/$1.asm"
    run timeout 20 s370run "${@:2}" "$1.o"
    assert_success
}

# each_case_abends SOURCE PROGRAM [OPTION]...: each CASE of the source ends as it says.
each_case_abends() {
    local number=0 code words report
    while IFS=, read -r code words; do
        number=$((number + 1))
        report=$(timeout 20 s370run "${@:3}" --parm "$number" "$2" 2>&1 </dev/null) &&
            fail "$code: no abend"
        words=${words#\'}
        [[ ${report##*$'\n'} == "s370run: error: ABEND $code: "*"${words%\'}"* ]] ||
            fail "case $number should be $code, with $words: $report"
    done < <(sed -n 's/^[A-Z0-9]* *CASE  *//p' "$1")
    ((number > 0))
}
