#!/usr/bin/env bats
# What is in examples/ works as its comments and the guides say.

load helper

@test "hello.jcl assembles, links and goes" {
    run -0 runjcl -q --scratch "$REPO/examples/hello.jcl"
    assert_line --regexp '^ ?HELLO, SYSTEM/370$'
}

batch() {
    make --no-print-directory -C payroll BATCH370_BIN= "$@"
}

@test "make runs the payroll, and then only what is out of date" {
    mkdir payroll
    cp "$REPO"/examples/batch370.mk .
    cp "$REPO"/examples/payroll/{Makefile,*.jcl,wages.asm,hours.txt,heading.txt} payroll
    batch
    assert_equal "$(sed -n '3p;$p' payroll/report.txt | xargs)" \
        'AMDAHL, GENE 1155.00 SAMMET, JEAN 1270.50'
    batch -q

    run -0 batch -W wages.asm
    assert_output --partial wages.jcl
    assert_output --partial report.jcl
    refute_output --partial sort.jcl

    echo 'BAD, CARD           4X ****' >>payroll/hours.txt
    run -2 batch -W hours.txt
    assert_output --partial S0C7
    grep -q 'wages.asm:12' payroll/wages.listing
    run -1 batch -q
}
