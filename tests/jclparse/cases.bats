#!/usr/bin/env bats
# Each case is NAME.jcl and NAME.out, and needs no code. With UPDATE=1 the .out files are rewritten.

load ../helper

export SOURCE_DATE_EPOCH=1000000000 TZ=UTC

parse() {
    jclparse --user ME -D GIVEN=G --proclib "$BATS_TEST_DIRNAME/procs" "$@"
}

# compare EXPECTED: with standard input.
compare() {
    if [ -n "${UPDATE:-}" ]; then cat >"$1"; else diff -u "$1" -; fi
}

# The tables, with one line for each field that holds something.
fields() {
    parse -W none --xml "$@" | sed -E '/^ *<\//d; s/^( *)<([a-z0-9-]+)>([^<]*).*/\1\2 \3/; s/ +$//'
}

@test "diagnostics have their place, cause and cure" {
    cd "$BATS_TEST_DIRNAME/check"
    for job in *.jcl; do
        { parse --check "$job" 2>&1 || echo "status $?"; } | compare "${job%.jcl}.out"
    done
    assert [ ! -e "$BATCH370_SYSTEM" ]
}

@test "--expand prints flat JCL" {
    cd "$BATS_TEST_DIRNAME/expand"
    for job in *.jcl; do
        parse -W none --expand "$job" 2>&1 | compare "${job%.jcl}.out"
    done
}

@test "every keyword reaches its field of the tables" {
    cd "$BATS_TEST_DIRNAME/expand"
    fields keywords.jcl | compare keywords.tables
    fields jes3.jcl | compare jes3.tables
}

@test "a job and its expansion have the same tables, but for steps that had to be renamed" {
    for job in "$BATS_TEST_DIRNAME"/expand/*.jcl "$BATS_TEST_DIRNAME"/check/{no-,}warnings.jcl; do
        parse -W none --expand "$job" >flat.jcl
        diff -u <(fields "$job" | sed -E 's/^( {8}name ....).*/\1/') \
            <(fields flat.jcl | sed -E 's/^( {8}name ....).*/\1/')
    done
}

@test "the XML follows the shipped schema, which follows the tables" {
    jclparse --schema | compare "$REPO/schema/jobs.xsd"
    parse -W none --xml --origins "$BATS_TEST_DIRNAME"/expand/*.jcl >jobs.xml
    xmllint --noout --schema "$REPO/schema/jobs.xsd" jobs.xml
    run xmllint --xpath 'string(//sct[caller="THREE"][1]/procedure)' jobs.xml
    assert_output BUILD
}
