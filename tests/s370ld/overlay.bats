#!/usr/bin/env bats
# Overlay programs.

load ../helper
load common

setup() {
    common_setup
    assemble main <<'EOF'
MAIN     CSECT
         EXTRN TABLE
         STM   14,12,12(13)
         LR    12,15
         USING MAIN,12
         ST    13,AREA+4
         LA    13,AREA
         SR    2,2
         CALL  LEFT
         AR    2,15
         CALL  RIGHT
         AR    2,15
         CALL  LEFT
         AR    2,15
         SEGWT TABLE
         L     1,=A(TABLE)
         A     2,0(,1)
         LR    15,2
         L     13,4(,13)
         RETURN (14,12),RC=(15)
AREA     DS    18F
         END   MAIN
EOF
    # Each fresh copy returns 1, and a copy that was used before returns more.
    assemble under <<'EOF'
UNDER    CSECT
         USING *,15
         L     1,COUNT
         LA    1,1(,1)
         ST    1,COUNT
         LR    15,1
         BR    14
COUNT    DC    F'0'
TABLE    CSECT
         DC    F'40'
         END
EOF
    caller left LEFT UNDER 10
    caller right RIGHT ASIDE 20
    leaf aside ASIDE 3
    cat main.obj left.obj under.obj right.obj aside.obj >all.obj
    tree=('OVERLAY ONE' 'INSERT LEFT' 'OVERLAY TWO' 'INSERT UNDER' 'OVERLAY TWO' 'INSERT TABLE'
        'OVERLAY ONE' 'INSERT RIGHT' 'OVERLAY FAR(REGION)' 'INSERT ASIDE')
}

@test "segments share storage, and are loaded afresh when called" {
    control "${tree[@]}"
    s370ld --parm OVLY -l map -o prog all.obj ctl
    assert_equal "$(awk '$1 == "LEFT" { print $2 }' map)" "$(awk '$1 == "RIGHT" { print $2 }' map)"
    returns $((11 + 23 + 11 + 40)) ./prog
    s370ld -o flat prog
    returns $((11 + 23 + 12 + 40)) ./flat
}

@test "calls between exclusive segments, and a misplaced entry point, are reported" {
    caller right RIGHT LEFT 0
    control "${tree[@]}"
    run -1 s370ld --parm OVLY -o prog right.obj all.obj ctl -e MAIN
    assert_output --regexp 'IEW0172 .* 5  LEFT'
    run -0 s370ld --parm OVLY,XCAL -o prog right.obj all.obj ctl -e MAIN
    assert_output --partial IEW0161
    caller right RIGHT UNDER 0
    run -1 s370ld --parm OVLY,XCAL -o prog right.obj all.obj ctl
    assert_line --partial IEW0182
    assert_line --partial 'IEW0073 entry point is not in the root segment: RIGHT'
    run -0 s370ld --parm OVLY -o prog all.obj
    assert_output --partial IEW0201
    control 'OVERLAY '{A,B,C,D}'(REGION)'
    run -1 s370ld --parm OVLY -o prog all.obj ctl
    assert_output --partial IEW0314
}
