#!/usr/bin/env bats
# The ASSIST macros, and the macros that do their work in line.

load ../helper

@test "XREAD, XDECI, XDECO and XPRNT add up numbers, with R15 as the base" {
    s370as -o sum.obj - <<'EOF'
SUM      CSECT
         USING SUM,15
         SR    3,3
READ     XREAD CARD,80
         BNZ   DONE
         LA    1,CARD
SCAN     XDECI 2,0(1)
         BO    READ
         AR    3,2
         XDECO 2,NUMBER
         XPRNT LINE,13
         B     SCAN
DONE     XHEXI 4,=C' 1F '
         AR    3,4
         XHEXO 3,NUMBER
         LA    5,9
         XPRNT LINE,(5)
         SR    15,15
         BR    14
CARD     DS    CL80
         DC    C'*'
LINE     DC    C' '
NUMBER   DS    CL12
         END
EOF
    run -0 s370run sum.obj <<<$'  12 -5 +0\n1234567890 7\n- 3\n999999999'
    assert_equal "$(xargs <<<"$output")" '12 -5 0 999999999 3B9ACA25'
}

@test "XDUMP shows registers and storage, on a SYSOUT of its own if need be" {
    cat >job.jcl <<'EOF'
//J JOB
// EXEC ASMFCLG,PARM.ASM='OBJ,NODECK,NOLIST'
//ASM.SYSIN DD *
DUMP     CSECT
         USING DUMP,15
         LA    0,10
         LA    7,119
         CR    0,7
         XDUMP
         XDUMP TEXT,5
         LA    15,0
         BLR   14
         ABEND 1
         ORG   DUMP+256
TEXT     DC    CL32'HELLO'
         END
EOF
    run -0 runjcl -q job.jcl
    assert_line --regexp 'BEGIN XSNAP - CALL +1 AT [0-9A-F]{8} +USER REGISTERS'
    assert_line --regexp 'REGS 0-7 +0000000A .* 00000077$'
    assert_line --regexp 'BEGIN XSNAP - CALL +2 AT [0-9A-F]{8} +USER STORAGE'
    assert_output --partial C8C5D3D3
    assert_output --partial HELLO
}

@test "GETPOOL and BUILD make pools that GETBUF, FREEBUF and FREEPOOL use" {
    s370as -o pool.obj - <<'EOF'
POOL     CSECT
         SAVE  (14,12)
         LR    12,15
         USING POOL,12
         SR    2,2
         GETPOOL FILE,3,77
         BAL   10,DRAIN
         FREEBUF FILE,4
         BAL   10,DRAIN
         FREEPOOL FILE
         BUILD AREA,5,16
         MVC   FILE+20(4),=A(AREA)
         BAL   10,DRAIN
         LA    1,AREA+8
         SR    4,1
         AR    2,4
         RETURN (14,12),RC=(2)
DRAIN    GETBUF FILE,3
         BZR   10
         LR    4,3
         LA    2,1(,2)
         B     DRAIN
AREA     DS    11D
FILE     DCB   DSORG=PS,MACRF=R
         END
EOF
    run -$((3 + 1 + 5 + 4 * 16)) s370run pool.obj
}
