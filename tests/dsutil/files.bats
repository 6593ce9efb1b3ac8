#!/usr/bin/env bats
load ../helper

@test "put, cat, get, list and rm, for a data set and for members" {
    printf 'Grüße |\r\n\r\nlast' >text
    dsutil put text test.text
    dsutil put - 'TEST.LIB(A)' --recfm vb --lrecl 100 <text
    assert_equal "$(dsutil cat TEST.TEXT 'test.lib(a)')" $'Grüße |\n\nlast\nGrüße |\n\nlast'
    run dsutil list 'TEST.*'
    assert_line --index 0 --regexp $'^TEST.LIB\tPO\tVB\t100\t[0-9]+\tPUB000$'
    assert_line --index 1 --regexp $'^TEST.TEXT\tPS\tFB\t80\t'
    dsutil copy TEST.TEXT TEST.COPY
    dsutil copy 'TEST.LIB(A)' 'TEST.LIB(B)'
    dsutil rename 'TEST.LIB(A)' 'TEST.LIB(C)'
    dsutil rename TEST.COPY TEST.MOVED
    dsutil rm TEST.TEXT 'TEST.LIB(B)'
    run dsutil list --names --members TEST
    assert_output $'TEST.LIB\nTEST.LIB(C)\nTEST.MOVED'
    dsutil get TEST.MOVED back
    assert_equal "$(cat back)" $'Grüße |\n\nlast'
    run dsutil cat --hex 'TEST.LIB(C)'
    assert_line --index 1 --regexp '^000000  C799DC59 85404F +\*Grüße \|\*$'
}

@test "a directory is a library, and one bad file stores nothing" {
    mkdir source
    echo ONE >source/one.asm
    printf '#!/bin/sh\nexit 3\n' >source/script
    chmod +x source/script
    dsutil put source TEST.LIB
    run dsutil list TEST.LIB
    assert_line $'TEST.LIB(SCRIPT)\thost program'
    echo NEWER >source/one.asm
    printf '%081d\n' 1 >source/wide
    run -1 dsutil put source TEST.LIB
    assert_output --regexp 'source/wide.*1.*81'
    dsutil get TEST.LIB back
    assert_equal "$(cat back/ONE)" ONE
    run -3 back/SCRIPT
}

@test "binary variable records keep their boundaries" {
    printf '\0\6\0\0\1\2\0\4\0\0\0\5\0\0\n' >described
    dsutil put described TEST.V --binary --recfm VB --lrecl 20
    run dsutil cat --hex TEST.V
    assert_line 'record 2, 0 bytes'
    dsutil get TEST.V back --binary
    cmp described back
    head -c 13 described >short
    run -1 dsutil put short TEST.V --binary
    assert_output --partial 'record 3 has no valid descriptor word'
}

@test "a load module goes out and in as a file that runs" {
    printf '%s\n' 'P CSECT' ' LA 15,5' ' BR 14' ' END' >p.asm
    s370as -o p.o p.asm
    dsutil put p.o TEST.DECK
    dsutil get TEST.DECK deck
    cmp p.o deck
    s370ld -o p p.o
    dsutil put p 'TEST.LOAD(FIVE)'
    run dsutil list 'TEST.LOAD(F*)'
    assert_output --partial $'TEST.LOAD(FIVE)\tlength=000008\tentry=000000'
    dsutil get 'TEST.LOAD(FIVE)' again
    run -5 s370run ./again
    dsutil get 'TEST.LOAD(FIVE)' bare --binary
    dsutil import bare --to 'SYS2.LINKLIB(BARE)'
    run -5 s370run BARE
}

@test "check compares the catalog with the volumes" {
    echo A | dsutil put - TEST.GONE
    run -0 dsutil check
    mv "$BATCH370_SYSTEM"/volumes/PUB000/TEST.{GONE,STRAY}
    run -1 dsutil check
    assert_line --regexp '^TEST.GONE.*is not there'
    assert_line $'TEST.STRAY\ton volume PUB000, but not cataloged there'
    dsutil rm TEST.GONE
    dsutil rm TEST.STRAY --volser pub000
    run -0 dsutil check
}

@test "mistakes are named, with status 1, and misuse has status 2" {
    run -1 dsutil cat TEST.NONE
    assert_output --partial TEST.NONE
    run -1 dsutil cat 'bad name'
    run -1 dsutil cat SYS1.MACLIB
    assert_output --partial 'is a library'
    run -1 dsutil put none TEST.A
    run -2 dsutil frobnicate
    run -2 dsutil put only-one
    run -2 dsutil cat --to X TEST.A
    run -2 dsutil put --recfm Q a b
    run -0 dsutil --help
}
