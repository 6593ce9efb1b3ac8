#!/usr/bin/env bats
load ../helper
load common

@test "a job leaves records of its start, data sets, steps, end, output and purge" {
    cat >job.jcl <<'END'
//PAY JOB (D42,ROOM),'A SMITH',CLASS=B,USER=ANN
//MAKE EXEC PGM=IEBGENER,ACCT=(X1,X2)
//SYSPRINT DD DUMMY
//SYSIN DD DUMMY
//SYSUT2 DD DSN=A.B,DISP=(,CATLG),VOL=SER=PACK01,UNIT=3350,
//  DCB=(RECFM=FB,LRECL=80,BLKSIZE=160)
//SYSUT1 DD *
ONE
TWO
THREE
//SHOW EXEC PGM=IEBGENER
//SYSPRINT DD DUMMY
//SYSIN DD DUMMY
//SYSUT1 DD DSN=A.B,DISP=SHR
//SYSUT2 DD SYSOUT=(A,,BLUE)
//FAIL EXEC PGM=ABSENT
//LAST EXEC PGM=IEFBR14
END
    run -121 runjcl job.jcl
    assert_equal "$(types)" '20 15 4 14 4 4 4 5 6 6 25 26'
    assert_equal "$(cells system,job,user | sort -u)" 'B370|PAY|ANN'
    run cells step,program,status,cards,account --type 4
    assert_output 'MAKE|IEBGENER|CC 0000|3|X1,X2
SHOW|IEBGENER|CC 0000|0|
FAIL|ABSENT|ABEND S806|0|
LAST|IEFBR14|FLUSHED|0|'
    run cells ddname,dsname,volume,excps --type 14,15
    assert_output $'SYSUT2|A.B|PACK01|2\nSYSUT1|A.B|PACK01|2'
    run cells type,status,class,programmer,account,jobid,lines,forms,disks --type 5,6,25,26
    assert_line '5|ABEND S806|B|A SMITH|D42,ROOM||||'
    assert_line '6||A||||3|BLUE|'
    assert_line '25||||||||1'
    assert_line '26||B|A SMITH|D42,ROOM|JOB00001|3||'

    # A program reads them as a variable data set, with the fields where MVS has them.
    smfreport --type 4,5,15 --dump smf.dump
    runjcl -q --map SMF=smf.dump - >/dev/null <<'END'
//COPY JOB
//S EXEC PGM=IEBGENER
//SYSPRINT DD DUMMY
//SYSIN DD DUMMY
//SYSUT1 DD DSN=SMF,DISP=SHR
//SYSUT2 DD DSN=SMF.COPY,DISP=(,CATLG)
END
    dsutil get --binary SMF.COPY raw
    run -0 python3 -S "$BATS_TEST_DIRNAME/offsets.py" raw
    assert_line --index 0 '15 PAY SYSUT2 A.B PACK01 lrecl=80 excps=2'
    assert_line --index 1 '4 PAY 1 MAKE IEBGENER code=0000 devices=4 accounts=2 paging=70'
    assert_line '5 PAY steps=4 code=0806 ending=02 class=B A SMITH accounts=2'
}

@test "the CPU time is the step's own" {
    program BUSY <<<'exec python3 -S -c "import time
while time.process_time() < 0.2: pass"'
    job <<<$'//BUSY EXEC PGM=BUSY\n//IDLE EXEC PGM=IEFBR14'
    mapfile -t cpu < <(cells cpu --type 4,5 | tr -d .)
    assert [ "${cpu[0]}" -ge 20 ]
    assert [ "${cpu[1]}" -lt "${cpu[0]}" ]
    assert [ "${cpu[2]}" -ge "${cpu[0]}" ]
}

@test "an authorized program writes records of its own, unless it is confined" {
    assembled USER <<'END'
 LA 1,1
 SVC 244
 SMFWTM SHORT
 LR 2,15
 SMFWTM RECORD
 AR 15,2
 B EXIT
SHORT DC H'4,0'
RECORD DC H'20,0',X'02C8',FL4'100',X'0126001F',C'MINE',X'CAFE'
END
    job <<<'//S EXEC PGM=USER'
    assert_failure 8
    assert_equal "$(cells time,system,data --type 200)" '2026-01-01 00:00:01.00|MINE|CAFE'
    options MAN=NONE
    job <<<'//S EXEC PGM=USER'
    assert_failure 24
    options MAN=ALL
    job --confine <<<'//S EXEC PGM=USER'
    assert_equal "$(types --type 200)" 200
}

@test "the options choose the records, and a mistake in them is reported" {
    options MAN=USER
    nothing A
    assert [ ! -e "$BATCH370_SYSTEM/SYS1.MANX" ]
    options OPT=1,SID=SYSA
    nothing B
    assert_equal "$(cells type,system | xargs)" '20|SYSA 5|SYSA 6|SYSA 26|SYSA'
    options OPT=3
    run ! nothing C
    assert_output --partial 'SMFDEFLT:1:'
}

@test "IPL and a purge by hand are recorded, and SWITCH and HALT EOD switch the files" {
    options
    : >"$BATCH370_SYSTEM/SYS1.PARMLIB/COMMND00"
    oper IPL
    submit ONE <<<'//S EXEC PGM=IEFBR14'
    qfmt --purge 1
    run -0 oper 'SWITCH SMF'
    assert_output --partial 'ITS RECORDS ARE IN SYS1.MANY'
    run -0 oper 'SWITCH SMF'
    assert_output --partial 'IS EMPTY'
    assert_equal "$(types "$BATCH370_SYSTEM/SYS1.MANY")" '0 26'
    nothing TWO
    oper 'HALT EOD'
    assert_equal "$(cells job "$BATCH370_SYSTEM/SYS1.MANY" | uniq)" TWO
}
