#!/usr/bin/env bats
# The linkage editor and the loader as job steps, and the procedures that call them.

load ../helper
load common

@test "each of the assembler's procedures runs a program" {
    while read -r procedure step status; do
        printf '//J JOB\n// EXEC %s\n//%s.SYSIN DD *\n LA 15,7\n BR 14\n END\n' \
            "$procedure" "$step" >job.jcl
        run "-$status" runjcl -q job.jcl
    done <<'EOF'
ASMFC ASM 0
ASMFCL ASM 0
ASMFCLG ASM 7
ASMFCG ASM 7
ASMAC C 0
ASMACL C 0
ASMACLG C 7
ASMACG C 7
EOF
}

@test "every shipped procedure is sound JCL" {
    for procedure in "$REPO"/sys1/proclib/*; do
        printf '//J JOB\n// EXEC %s\n' "${procedure##*/}"
    done >jobs.jcl
    jclparse --check jobs.jcl
}

@test "the editor stores a module with errors as not executable" {
    caller main MAIN LOST 0
    cat >job.jcl <<'EOF'
//J JOB
// EXEC LKEDG,PARM.LKED=TERM,COND.GO=EVEN
//LKED.SYSTERM DD PATH='term.txt'
//LKED.DECK DD PATH='main.obj'
//LKED.SYSIN DD *
 INCLUDE DECK
EOF
    run -121 runjcl job.jcl
    assert_line --partial 'IEW0132  LOST'
    assert_line --partial '**MODULE HAS BEEN MARKED NOT EXECUTABLE.'
    assert_line --partial S706
    assert_equal "$(xargs <term.txt)" 'IEW0132 unresolved external reference: LOST'
}

@test "the editor gives 16 without its DDs" {
    leaf a A 0
    for missing in SYSPRINT SYSLIN SYSLMOD; do
        grep -v "^//$missing " >job.jcl <<'EOF'
//J JOB
// EXEC PGM=HEWL
//SYSPRINT DD SYSOUT=*
//SYSLIN DD PATH='a.obj'
//SYSLMOD DD DSN=&&LIB(A),UNIT=SYSDA,SPACE=(TRK,(1,1,1))
EOF
        run -16 runjcl job.jcl
        assert_line --regexp "IEW0284.*$missing"
    done
}

@test "the loader calls its library, passes on the PARM, and leaves no file" {
    mkdir lib tmp
    caller main MAIN PART 10
    printf 'PART CSECT\n L 1,0(,1)\n LH 15,0(,1)\n BR 14\n END\n' | assemble lib/part
    cat >job.jcl <<'EOF'
//J JOB
// EXEC PGM=LOADER,PARM='MAP/A,B/C'
//SYSLIN DD PATH='main.obj'
//SYSLIB DD PATH='lib'
//SYSLOUT DD SYSOUT=*
EOF
    TMPDIR=$PWD/tmp run -15 runjcl job.jcl
    assert_line --regexp '^ +PART +[0-9A-F]+ +A'
    assert_equal "$(ls tmp)" ''
    sed -i /SYSLIB/d job.jcl
    run -8 runjcl job.jcl
    assert_line --partial 'IEW1012  PART'
}
