#!/usr/bin/env bats
# --confine: each way out is tried, on files of the test's own.
load ../helper
load common

# copy FROM TO: the statements of an IEBGENER step.
copy() {
    printf '%s\n' '//COPY EXEC PGM=IEBGENER' '//SYSIN DD DUMMY' '//SYSPRINT DD SYSOUT=*' \
        "//SYSUT2 DD $2" "//SYSUT1 DD $1"
}

@test "an ordinary job runs, with what its owner mapped, and the log says what is in force" {
    assembled HELLO <<<$' WTO \'HELLO\'\n SR 15,15\n B EXIT'
    echo GIVEN >in.txt
    mkdir out
    job --confine --map IN=in.txt --map OUT=out/result.txt < <(
        echo '//GO EXEC PGM=HELLO'
        copy DSN=IN,DISP=SHR 'DSN=KEPT,DISP=(,CATLG)'
        copy DSN=KEPT,DISP=SHR 'DSN=OUT,DISP=(,CATLG)'
    )
    assert_success
    assert_line '+HELLO'
    assert_line --partial 'TEST IS CONFINED: RESOURCE LIMITS, NO NEW PRIVILEGES'
    assert_equal "$(cat out/result.txt)" GIVEN
}

@test "host paths, host programs, the internal reader and the system libraries are refused" {
    echo SECRET >secret.txt
    program escape <<<'touch escaped'
    while IFS='|' read -r from to; do
        job --confine < <(copy "$from" "$to" && printf '%s\n' DATA)
        [ "$status" -ne 0 ] || fail "allowed: $from to $to"
        refute_line SECRET
    done <<'END'
PATH='secret.txt'|SYSOUT=*
*|PATH='escaped'
*|SYSOUT=(A,INTRDR)
*|SYSOUT=(A,FILTER)
*|DSN=SYS1.PARMLIB(INITPARM),DISP=SHR
*|DSN=SYS2.PROCLIB(PLANTED),DISP=SHR
*|DSN=SYS1.LINKLIB,DISP=(SHR,DELETE)
END
    for statement in PGM=ESCAPE "PGM=BPXBATCH,PARM='SH touch escaped'" PGM=COBC; do
        job --confine <<<"//S EXEC $statement"
        assert_output --partial 'ABEND S913'
    done
    [ ! -e escaped ]
    assert_equal "$(find "$BATCH370_SYSTEM" -iname 'INITPARM*' -o -name PLANTED)" ''
}

@test "a quoted name stays on its volume, and a member that the job wrote is not a host program" {
    job --confine < <(
        copy '*' "DSN='../../../work/escaped',DISP=(,KEEP),VOL=SER='..'"
        echo DATA
        copy '*' 'DSN=&&L(SCRIPT),DISP=(,PASS),SPACE=(TRK,(1,1,1))'
        printf '%s\n' '#!/bin/sh' 'touch escaped' '//RUN EXEC PGM=SCRIPT' \
            '//STEPLIB DD DSN=&&L,DISP=(OLD,DELETE)'
    )
    assert_failure
    assert_equal "$(find "$BATS_TEST_TMPDIR" -name escaped)" ''
}

@test "a running program cannot allocate a path, or delete a system library" {
    assembled SVC99 <<'END'
 LA 1,POINTER
 SVC 99
 B EXIT
POINTER DC A(BLOCK+X'80000000')
BLOCK DC AL1(20,1),XL6'0',A(UNITS),XL8'0'
UNITS DC A(PATH+X'80000000')
PATH DC X'8017',H'1',H'9',C'/dev/null'
END
    job --confine <<<'//S EXEC PGM=SVC99'
    [ "$status" -gt 0 ] && [ "$status" -le 12 ]
    dsutil put job.jcl 'SYS2.PROCLIB(MINE)'
    job --confine <<'END'
//S EXEC PGM=IDCAMS
//SYSPRINT DD SYSOUT=*
  DELETE SYS2.PROCLIB(MINE)
  DELETE SYS2.PROCLIB
END
    dsutil cat 'SYS2.PROCLIB(MINE)'
}

@test "the kernel stops a symbolic link that leads out of the system" {
    echo SECRET >secret.txt
    dsutil put secret.txt LINKED
    mv "$BATCH370_SYSTEM/volumes/PUB000/LINKED" outside
    ln -s "$PWD/outside" "$BATCH370_SYSTEM/volumes/PUB000/LINKED"
    job < <(copy DSN=LINKED,DISP=SHR 'SYSOUT=*')
    assert_line SECRET
    run runjcl --confine --map BIN=bin job.jcl
    [[ $output != *'NO LANDLOCK'* ]] || skip 'this kernel has no Landlock'
    refute_line SECRET
    assert_output --partial 'Permission denied'
}

@test "time and disk are capped, whatever the JCL asks for" {
    assembled SLEEP <<<$' STIMER WAIT,BINTVL=LONG\nLONG DC F\'6000\''
    site CONFTIME=1
    job --confine <<<'//S EXEC PGM=SLEEP,TIME=1440'
    assert_output --partial 'S522: a confined job may last only 1 seconds'
    seq 1000 >in.txt
    site CONFDISK=120K
    job --confine --map IN=in.txt < <(for name in A B; do copy DSN=IN,DISP=SHR DSN=$name; done)
    assert_line --partial 'IEF142I TEST COPY'
    assert_output --partial 'SB37: a confined job may write only'
}

@test "a job's text cannot drive the terminal, or forge a line of the log" {
    assembled FORGE <<'END'
 WTO MF=(E,TEXT)
 ABEND 1
TEXT DC H'14',H'0',X'27',C'c',X'25',C'IEF404I'
END
    job --confine <<<'//S EXEC PGM=FORGE'
    refute_output --partial $'\e'
    assert_equal "$(grep -c '^IEF404I' <<<"$output")" 1
}
