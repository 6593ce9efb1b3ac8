#!/usr/bin/env bats
# The linker as a command: inputs, libraries, outputs and failures.

load ../helper
load common

@test "decks link into one file that can be moved, run and linked again" {
    caller main MAIN PART 10
    leaf part PART 1
    leaf newer PART 2
    s370ld -o first main.obj part.obj newer.obj
    cp first moved
    returns 11 ./moved
    s370ld -e MAIN -o second newer.obj moved
    returns 12 ./second
    cat main.obj part.obj | s370ld -e PART -o piped
    returns 1 ./piped
}

@test "s370run binds several decks by itself, and obeys an ENTRY card among them" {
    caller main MAIN PART 10
    leaf part PART 1
    cat main.obj part.obj >both.obj
    returns 11 both.obj
    printf '%-80s' ' ENTRY PART' ' ENTRY MAIN' | iconv -t IBM1047 | cat - both.obj >entry.obj
    returns 1 entry.obj
    s370ld -o prog entry.obj
    returns 1 ./prog
    printf '%-80s' ' ORDER PART' | iconv -t IBM1047 >>both.obj
    run -121 s370run both.obj
    assert_output --partial 'the statement ORDER needs the linker'
}

@test "libraries are searched in order, for what their members need too" {
    mkdir near far
    caller main MAIN PART 10
    caller far/part PART DEEP 20
    leaf far/deep DEEP 1
    leaf near/deep DEEP 2
    s370ld -L near -L far -o prog main.obj
    returns 32 ./prog
    dsutil put --binary --recfm FB --lrecl 80 far/deep.obj 'MY.OBJ(DEEP)'
    s370ld -L MY.OBJ -L far -o prog main.obj
    returns 31 ./prog
    run -1 s370ld -L main.obj -o prog main.obj
    assert_output --partial 'main.obj is not a library'
}

@test "an unresolved name is an error, and leaves the old output alone" {
    caller main MAIN LOST 0
    echo old >prog
    run -1 s370ld -o prog main.obj
    assert_output 's370ld: error: IEW0132 unresolved external reference: LOST'
    assert_equal "$(cat prog)" old
    run -0 s370ld --parm ncal,bogus -o prog main.obj
    assert_line --partial 'warning: IEW0461'
    assert_line --partial 'IEW0010 option is not supported, and was ignored: bogus'
}

@test "a weak reference calls no member, but uses one that is there" {
    mkdir lib
    leaf lib/maybe MAYBE 5
    assemble main <<'EOF'
MAIN     CSECT
         WXTRN MAYBE
         ICM   15,15,8(15)
         BNZR  15
         BR    14
         DC    A(MAYBE)
         END
EOF
    s370ld -L lib -o prog main.obj
    returns 0 ./prog
    s370ld -o prog main.obj lib/maybe.obj
    returns 5 ./prog
}

@test "common areas and pseudo-registers are shared, at their largest" {
    assemble one <<'EOF'
ONE      CSECT
         USING *,15
         L     1,=A(SHARED+4)
         MVI   3(1),7
         L     15,=V(TWO)
         BR    15
         DC    Q(BYTE,WIDE)
BYTE     DXD   C
WIDE     DXD   H
SHARED   COM
         DS    2F
         END
EOF
    assemble two <<'EOF'
TWO      CSECT
         USING *,15
         L     1,PLACE
         L     0,4(,1)
         A     0,OFFSET
         A     0,TOTAL
         LR    15,0
         BR    14
PLACE    DC    A(SHARED)
OFFSET   DC    Q(WIDE)
TOTAL    CXD
WIDE     DXD   2D
SHARED   COM
         DS    100000C
         END
EOF
    s370ld -l map -o prog one.obj two.obj
    returns $((7 + 8 + 24)) ./prog
    run cat map
    assert_line --regexp '^ +SHARED +[0-9A-F]+ +186A0'
    assert_line --regexp 'REGISTERS +18$'
    assert_line --regexp ' [0-9A-F]+ +TWO +TWO'
    (($(wc -c <prog) < 4000))
    s370ld -o again prog
    returns $((7 + 8 + 24)) ./again
}

@test "a name defined twice, and a common area longer than its section, are reported" {
    printf 'A CSECT\n ENTRY X\nX BR 14\n END\n' | assemble a
    printf 'B CSECT\n ENTRY X\nX BR 14\n END\n' | assemble b
    printf 'X CSECT\n BR 14\nA COM\n DS 9F\n END\n' | assemble c
    run -0 s370ld -o prog a.obj b.obj
    assert_output --partial 'IEW0241 external name is defined twice; the first is used: X'
    run -1 s370ld -o prog a.obj c.obj
    assert_line --partial IEW0241
    assert_line --regexp 'IEW0552 .*: A$'
}

@test "damaged input is refused with its place, and nothing is written" {
    leaf good GOOD 0
    s370ld -o module good.obj
    head -c 120 good.obj >half.obj
    head -c 160 good.obj >endless.obj
    { head -c 80 good.obj && head -c 80 /dev/zero && tail -c +81 good.obj; } >holed.obj
    head -c 200 "$REPO/tests/fuzz/seeds/program/overlay" >bare
    head -c 300 module >stored
    : >empty
    while IFS='|' read -r file message; do
        run -1 s370ld -o prog "$file"
        assert_output --partial "$message"
        [ ! -e prog ]
    done <<'EOF'
half.obj|half.obj:2: error: IEW0224 damaged object deck: the card is cut short
endless.obj|there is no END card
holed.obj|holed.obj:2: error: IEW0224 damaged object deck: not an object card
bare|IEW0234 load module cannot be used as input: the load module is cut short
stored|stored
empty|IEW0143 no text
missing|missing: No such file or directory
EOF
    run -1 s370ld -o no/such/directory good.obj
    assert_output --partial IEW0394
}

@test "the same input on the same date gives the same bytes" {
    leaf a A 0
    SOURCE_DATE_EPOCH=86400 s370ld -o prog a.obj
    mv prog first
    SOURCE_DATE_EPOCH=86400 s370ld -o prog a.obj
    cmp prog first
    SOURCE_DATE_EPOCH=0 s370ld -o prog a.obj
    run -1 cmp -s prog first
}

@test "misuse gives status 2" {
    for arguments in '' '--bogus' '-o x --dd TOOLONGNAME=y' '-o x -e TOOLONGNAME'; do
        # shellcheck disable=SC2086
        run -2 s370ld $arguments
        assert_output --partial "s370ld --help"
    done
    run -0 s370ld --help
    assert_line --partial 'Usage: s370ld'
    run -0 s370ld --version
}
