#!/usr/bin/env bats
# The command: its files, its exit status and the form of its diagnostics.

load ../helper

setup() {
    common_setup
    printf '%s\n' 'MAIN     CSECT' '         SAVE  (14,12)' '         BR    14' '         END' >good.asm
}

# Each card as a line, with a dot for whatever is not text.
cards() {
    dd if="$1" conv=ascii cbs=80 status=none | LC_ALL=C tr -c '[:print:]\n' .
}

@test "a deck is whole cards, and the same from a file, a pipe or another day" {
    export SOURCE_DATE_EPOCH=86400
    run -0 s370as --strip -o file.o good.asm
    assert_output ''
    s370as -s -o - <good.asm >pipe.o
    cmp file.o pipe.o
    run cards file.o
    assert_line --index 0 --regexp '^.ESD.*MAIN.*00000001$'
    assert_line --index 2 --regexp '^.END.*1S370AS    010070002.*00000003$'
}

@test "a diagnostic gives the place, what was generated and the chain of calls" {
    mkdir macros
    printf '%s\n' ' MACRO' ' INNER &R' ' LR 1,&R' ' MEND' >macros/INNER
    printf '%s\n' ' MACRO' ' OUTER' ' INNER 16' ' MEND' '  OUTER' ' END' >calls.asm
    run -1 --separate-stderr s370as -I macros -o calls.o calls.asm
    assert_equal "${stderr:?}" "macros/INNER:3:5: error: IFO219 this does not fit the register or immediate field
 LR 1,&R
    ^
macros/INNER:3: note: generated as: LR 1,16
calls.asm:3:2: note: in macro INNER, called here
 INNER 16
 ^
calls.asm:5:3: note: in macro OUTER, called here
  OUTER
  ^"
}

@test "a place on a continuation card is that card's" {
    printf '%-71sX\n%s\n END\n' " DC A($(printf '1,%.0s' {1..32})1" '               ,NOSUCH)' >long.asm
    run -1 s370as long.asm
    assert_line --index 0 'long.asm:2:17: error: IFO188 NOSUCH is an undefined symbol'
}

@test "a warning still gives a deck; an error leaves the old one, unless forced" {
    printf ' BR 14\n' >warned.asm
    run -0 s370as -o deck warned.asm
    assert_line --index 0 --partial 'warned.asm:2:1: warning: IFO060'
    cp deck old
    printf ' LR 1\n END\n' >bad.asm
    run -1 s370as -o deck -l listing bad.asm
    cmp deck old
    grep -q 'IFO210' listing
    run -1 s370as --force -o deck bad.asm
    run -1 cmp -s deck old
    run -0 s370as --parm 'FLAG(13)' bad.asm
}

@test "-I comes before the shipped macros, which can be left out" {
    mkdir own
    printf '%s\n' ' MACRO' ' SAVE' " MNOTE 4,'OWN SAVE'" ' MEND' >own/save.mac
    run -0 s370as -I own good.asm
    assert_output --partial 'IFO197 MNOTE: OWN SAVE'
    run -1 s370as --no-maclib good.asm
    assert_output --partial 'IFO078 undefined operation code SAVE'
}

@test "what follows END is another program with BATCH, and is mentioned without" {
    cat good.asm good.asm >two.asm
    run -0 s370as -s -o one.o two.asm
    assert_output --partial 'two.asm:5:1: note: what follows END is not assembled'
    run -0 s370as -s --parm BATCH -o two.o two.asm
    assert_equal "$(wc -c <two.o)" $((2 * $(wc -c <one.o)))
}

@test "PUNCH and REPRO add cards before the module or within it" {
    printf '%s\n' " PUNCH ' IT''S &&FIRST'" 'MAIN CSECT' ' BR 14' ' REPRO' 'ANY &TEXT' ' END' >cards.asm
    s370as -s -o deck cards.asm
    run cards deck
    assert_line --index 0 " IT'S &FIRST"
    assert_line --index 3 'ANY &TEXT'
    assert_line --index 4 --regexp '^.END'
}

@test "--codepage decides the bytes of characters" {
    printf " DC C'[]'\n END\n" >brackets.asm
    run -0 s370as -l - brackets.asm
    assert_line --partial '000000 ADBD '
    run -0 s370as --codepage 037 -l - brackets.asm
    assert_line --partial '000000 BABB '
}

@test "files that cannot be used are named" {
    printf ' LR 1,2 %080d\n' 0 >wide.asm
    run -1 s370as wide.asm
    assert_output 'wide.asm:1:81: error: the line has 88 columns, and a card has 80'
    mkdir macros
    cp wide.asm macros/SAVE
    run -1 s370as -I macros good.asm
    assert_line --index 0 --partial 'IFO051 macros/SAVE:1: the line has 88 columns'
    run -1 s370as missing.asm
    assert_output --partial 'missing.asm: No such file'
    run -1 s370as -I nowhere good.asm
    assert_output --partial 'nowhere: No such file'
    run -1 s370as -o ./good.asm good.asm
    assert_output --partial 'is the source, and would be overwritten'
    run -1 s370as -o deck -l /dev/full good.asm
    assert_output --partial 'No space left'
    [ ! -e deck ]
}

@test "misuse gives 2" {
    run -2 s370as good.asm good.asm
    run -2 s370as --parm 'LIST,NOSUCH(1)' good.asm
    assert_output --partial 'NOSUCH(1) is not a valid option'
    run -2 s370as -o same -l same good.asm
    run -2 s370as --codepage none good.asm
    run -2 s370as --what
    run -0 s370as --help
    assert_output --partial 'sysparm TEXT'
    run -0 s370as --version
}
