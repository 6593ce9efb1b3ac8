#!/usr/bin/env bats
# Started tasks, partitions and IPL.
# shellcheck disable=SC2016 # step programs are written in single quotes

load ../helper
load console

@test "IPL starts a reader, an initiator and a writer, and HALT stops them" {
    says IPL 'IEE101A READY'
    refuses IPL 'up already'
    says 'D A' 'RDR.00C           READER'
    { echo '//THROUGH JOB' && prints A SYSOUT=A 'all the way'; } >job.jcl
    mv job.jcl "$BATCH370_SYSTEM/devices/00C"
    eventually grep -qsx 'all the way' "$BATCH370_SYSTEM/devices/00E/JOB00001.THROUGH.txt"
    says 'Z EOD' 'HALT EOD SUCCESSFUL'
    assert_equal "$(grep -c STOPPED <<<"$output")" 3
    logged '00C  *JOB00001 THROUGH QUEUED'
    queue_is_empty
}

@test "START, MODIFY and STOP of initiators; STOP waits for the job in hand" {
    says 'S INIT,,,B' 'INIT STARTED'
    says 'START INIT,CLASS=C' 'INIT STARTED'
    { waiting SLOW && trivial INB CLASS=B; } | jclparse
    eventually is 'SLOW QUEUED;INB CC 0000'
    says 'P INIT' 'INIT STOPPED'
    says 'F INIT,CLASS=(A,D)' 'INIT MODIFIED'
    eventually is 'SLOW RUNNING'
    refuses 'F INIT,PAUSE=FORMS' 'cannot be modified'
    says 'STOP INIT' 'WILL STOP AFTER THE WORK IN HAND'
    says 'D A' 'CLASS=AD'
    refuses 'F INIT,CLASS=B' 'INIT is not active'
    trivial LATER | jclparse
    touch release
    eventually logged 'IEF404I SLOW'
    oper HALT
    assert_equal "$(states)" 'SLOW CC 0000;INB CC 0000;LATER QUEUED;'
}

@test "readers and writers take a path, a PARM, symbols and a site's own procedure" {
    printf '%s\n' '//PDFWTR PROC' "//IEFPROC EXEC PGM=IEFOSC01,PARM='PX,SEP,1 --format=xml'" \
        "//IEFRDER DD PATH='$PWD/a-directory-whose-name-is-too-long'" | fold -w71 |
        sed '4,$s|^|//             |' >procedure
    dsutil put procedure 'SYS1.PROCLIB(PDFWTR)'
    { echo '//DECK JOB' && prints A SYSOUT=A live && prints B SYSOUT=B punched; } >deck.jcl
    says "S RDR,./deck.jcl,,00900300005010E00011X" STARTED
    eventually logged 'RDR ENDED$'
    says 'D DECK' 'PRTY=9'
    says 'S DSO,./direct,,A' 'DSO STARTED'
    says "S WTR.PUN,PATH=./cards,CLASS=C,OPTS='--format raw'" 'WTR.PUN STARTED'
    says 'F PUN,CLASS=B,PAUSE=NO' MODIFIED
    says 'S PDFWTR' a-directory-whose-name-is-too-long
    says "S INIT,,,'A(3),LIMIT=9'" 'HAS NO EFFECT'
    eventually grep -qs '<separator' a-directory-whose-name-is-too-long/JOB00001.DECK.xml
    eventually grep -qsx live direct
    eventually compgen -G 'cards/JOB00001.DECK.?.raw'
}

@test "START runs any other procedure as a job, and refuses what it cannot start" {
    printf '%s\n' '//MINE PROC WORD=' '//S EXEC PGM=SAY,PARM=&WORD' >procedure
    dsutil put procedure 'SYS1.PROCLIB(MINE)'
    program SAY <<<'echo "$1" >said'
    says 'S MINE,WORD=hello' 'MINE STARTED ON JOB00001'
    eventually is 'MINE CC 0000'
    assert_equal "$(cat said)" HELLO
    refuses 'S NOSUCH' IEF612I
    refuses 'S INIT,NOSUCH=1' NOSUCH
    refuses 'S INIT,00E' 'has no device'
    refuses 'S RDR,./nowhere' 'cannot read'
    refuses 'S RDR,,,123' "reader's PARM"
    refuses 'S WTR,,,?' 'not a class'
    refuses 'S' 'needs a procedure'
    oper "S WTR,OPTS='--nonsense'"
    eventually logged 'WTR.00E ENDED: it exited with 2'
    logged 'unrecognized option'
}

@test "a partition gives its initiator classes, a size and a priority" {
    says 'N LIST' 'NO PARTITION'
    refuses 'S INIT.ALL' 'no partition is defined'
    says 'DEFINE P0=(AB,100K),P3=(C-C,S-1M),END' 'DEFINITION COMPLETED'
    refuses 'N P0=(D),P60=(A)' 'takes P0= to P51='
    refuses 'N P1=(64K)' 'needs classes'
    says N 'P0=(AB,128K)'
    says 'S INIT.ALL' 'INIT.P3 STARTED'
    says 'S INIT.P0' 'HAS AN INITIATOR ALREADY'
    program NICE <<<'nice >niceness'
    printf '%s\n' 'BIG CSECT' ' BALR 12,0' ' USING *,12' ' GETMAIN R,LV=500000' ' SR 15,15' ' BR 14' \
        ' END' >big.asm
    s370as -o big.obj big.asm && mkdir programs && s370ld -o programs/BIG big.obj
    for class in A C; do
        printf '//IN%s JOB CLASS=%s\n//N EXEC PGM=NICE\n' $class $class
        printf '//B EXEC PGM=BIG\n//STEPLIB DD DSN=MY.LOAD,DISP=SHR\n'
    done | sed 2d | jclparse --map MY.LOAD=programs
    eventually is 'INA ABEND S80A;INC CC 0000;'
    assert [ "$(cat niceness)" -gt "$(nice)" -o "$(nice)" = 19 ]
    says 'N P3=0' 'INIT.P3 IS DRAINING'
    refuses 'P P3' 'not active'
}

@test "IPL reads a list of members, each in its role" {
    trivial OLD | jclparse
    member START1 <<<$'CMDDAY   commands\nDFNDAY\nPREDAY\nSETDAY\nNIPDAY\nRESNULL'
    member CMDDAY <<<$'* The day shift\nS INIT.ALL\nH Q=B'
    member DFNDAY <<<'P1=(AB)'
    member PREDAY <<<'WORK01,1,1,151'
    member SETDAY <<<'Q=(,F),PROC=150'
    says 'IPL AUTO=START1' 'INIT.P1 STARTED'
    assert_line --partial 'NIPDAY HAS NO EFFECT'
    assert_equal "$(states)" ''
    says 'D U' '151      WORK01 PUBLIC  RESERVED'
    oper Z
    member DFNDAY <<<'PARM=DFNDAY'
    refuses 'N PARM=DFNDAY' '4 deep'
    member START1 <<<'ODD'
    refuses 'IPL AUTO=START1' 'START1:1: ODD does not begin with'
    refuses 'IPL AUTO=NOSUCH' "no member 'NOSUCH'"
}

@test "MOUNT, VARY and UNLOAD decide which volumes are used" {
    member PRESRES <<<'FIXED,0,2,3350'
    says 'M 152,VOL=(SL,STORE1),USE=STORAGE' 'STORE1 MOUNTED ON 152, STORAGE'
    printf '//NEW JOB\n//S EXEC PGM=IEFBR14\n//D DD DSN=A.B,DISP=(NEW,KEEP)\n' >new.jcl
    printf '//OLD JOB\n//S EXEC PGM=IEFBR14\n//D DD DSN=A.B,DISP=OLD,VOL=SER=STORE1\n' >old.jcl
    run -0 runjcl new.jcl
    assert_output --partial 'VOL SER NOS= STORE1'
    says 'V (152,153),OFFLINE' 'STORE1 OFFLINE'
    run -120 runjcl old.jcl
    assert_output --partial 'STORE1 is offline'
    says 'VARY 152,ONLINE' 'STORE1 ONLINE'
    run -0 runjcl old.jcl
    says 'U 152' UNLOADED
    refuses 'UNLOAD STORE1' 'no volume is mounted'
    refuses 'U FIXED' 'permanently resident'
    refuses 'M 152' 'needs a unit'
    run -0 oper 'D U'
    assert_output '3350     FIXED  PRIVATE RESIDENT'
}
