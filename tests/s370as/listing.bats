#!/usr/bin/env bats
# The listing, and the options that shape it.

load ../helper

setup() {
    common_setup
    cp "$BATS_TEST_DIRNAME/listing.asm" .
    export SOURCE_DATE_EPOCH=1000000000
}

@test "every part is as expected" {
    run -1 s370as --strip --parm 'XREF(FULL)' -l listing listing.asm
    diff "$BATS_TEST_DIRNAME/listing.expected" listing
}

@test "parts can be left out, and pages shortened" {
    run -1 --separate-stderr s370as --parm 'NOESD,NORLD,NOALOGIC,LINECOUNT(10)' -l - listing.asm
    refute_output --regexp 'DICTIONARY|SETA|UNUSED'
    assert_output --regexp 'EVERY PART OF A LISTING +PAGE +6'
    run -1 --separate-stderr s370as --parm NOLIST -l - listing.asm
    refute_output --partial 'SOURCE STATEMENT'
    assert_output --partial 'IFO188'
    run -0 s370as --parm NOLIST -l - <<<' END'
    assert_output ''
}

@test "LIBMAC, MCALL and MLOGIC show what macros do" {
    printf '%s\n' ' MACRO' ' INNER' ' ANOP' ' MEND' >INNER
    printf '%s\n' ' MACRO' ' OUTER' ' INNER' ' MEND' ' OUTER' ' END' >calls.asm
    run -0 s370as -I . -l - calls.asm
    refute_output --regexp '\+ INNER|ANOP'
    run -0 s370as -I . -l - --parm LIBMAC,MCALL,MLOGIC calls.asm
    assert_line --regexp '^ +8  ANOP$'
    assert_line --regexp '^ +10\+ INNER$'
    assert_line --regexp '^ +11\+ ANOP$'
}
