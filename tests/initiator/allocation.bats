#!/usr/bin/env bats
# What the recorded jobs leave out: generations, host files, tapes, volumes and z/OS's additions.
# shellcheck disable=SC2016
load ../helper
load common

setup() {
    common_setup
    program put <<<'echo "$1" >"$DD_OUT"'
    program show <<<'xargs echo "shown:" <"$DD_IN"'
}

@test "relative generations are fixed for the job, roll off at the limit, and read as a group" {
    job <<'END'
//DEFINE EXEC PGM=IDCAMS
//SYSPRINT DD SYSOUT=*
  DEFINE GDG(NAME(MY.GDG) LIMIT(2) SCRATCH)
//ONE  EXEC PGM=PUT,PARM=ONE
//OUT  DD DSN=MY.GDG(+1),DISP=(NEW,CATLG)
//TWO  EXEC PGM=PUT,PARM=TWO
//OUT  DD DSN=MY.GDG(+2),DISP=(NEW,CATLG)
//SHOW EXEC PGM=SHOW
//IN   DD DSN=MY.GDG(+1),DISP=SHR
END
    assert_line 'shown: ONE'
    job <<'END'
//NEXT EXEC PGM=PUT,PARM=THREE
//OUT  DD DSN=MY.GDG(+1),DISP=(NEW,CATLG)
//ZERO EXEC PGM=SHOW
//IN   DD DSN=MY.GDG(0),DISP=SHR
//ALL  EXEC PGM=SHOW
//IN   DD DSN=MY.GDG,DISP=SHR
//     DD *
LAST
END
    assert_line 'shown: TWO'
    assert_line 'shown: THREE TWO LAST'
    assert_equal "$(ls "$BATCH370_SYSTEM/volumes/PUB000")" $'MY.GDG.G0002V00\nMY.GDG.G0003V00'
    while read -r message operands; do
        job <<<$'//S EXEC PGM=IEFBR14\n'"//A DD $operands"
        assert_line --partial "$message TEST S A"
    done <<'END'
IEF212I DSN=MY.GDG(-2),DISP=SHR
IEF286I DSN=MY.GDG(+1),DISP=OLD
IEF212I DSN=NO.GDG(+1),DISP=(NEW,CATLG)
END
    job <<<$'//S EXEC PGM=IEFBR14\n//A DD DSN=MY.GDG,DISP=(OLD,DELETE)'
    assert_equal "$(ls "$BATCH370_SYSTEM/volumes/PUB000")" ''
}

@test "a duplicate name says how to cure it" {
    job <<<$'//S EXEC PGM=IEFBR14\n//A DD DSN=TWICE,DISP=(NEW,CATLG)'
    run -120 runjcl --map BIN=bin job.jcl
    assert_line --partial IEF253I
    assert_output --partial "dsutil rm 'TWICE'"
    job <<<$'//S EXEC PGM=IEFBR14\n//A DD DSN=TWICE,DISP=(NEW,CATLG),VOL=SER=OTHER'
    assert_line --regexp 'IEF287I +TWICE +NOT CATLGD  2'
    assert_output --partial 'later jobs will get the old one'
}

@test "volumes are found by serial, by reference and, failing those, through the catalog" {
    job <<'END'
//MODEL EXEC PGM=IEFBR14
//A     DD DSN=MODEL,DISP=(,CATLG),VOL=SER=VOL001,RECFM=VB,LRECL=99
//MAKE  EXEC PGM=PUT,PARM=LOOSE
//OUT   DD DSN=LOOSE,DISP=(,KEEP),VOL=REF=MODEL,DCB=MODEL
//SHOW  EXEC PGM=SHOW
//IN    DD DSN=LOOSE,DISP=(OLD,CATLG),VOL=SER=VOL001
//MAC   DD DSN=MODEL,DISP=SHR,VOL=SER=MVSRES
//SAFE  EXEC PGM=IEFBR14
//A     DD DSN=MODEL,DISP=(OLD,DELETE),VOL=SER=MVSRES
END
    assert_success
    assert_line 'shown: LOOSE'
    assert_line --regexp 'IEF283I +MODEL +NOT DELETED 8'
    run dsutil list LOOSE
    assert_output --regexp 'VB.99'
    assert_output --partial VOL001
}

@test "host files are appended to and deleted as asked, but DISP never deletes one" {
    echo MINE >mine.txt
    echo STALE >log.txt
    echo DOOMED >doomed.txt
    job --map IN=mine.txt --map LOG=log.txt --map 'LIB(ONE)=one.txt' <<'END'
//CLEAN EXEC PGM=IEFBR14
//A     DD DSN=LOG,DISP=(MOD,DELETE)
//ADD1  EXEC PGM=PUT,PARM=FIRST
//OUT   DD DSN=LOG,DISP=(MOD,CATLG)
//ADD2  EXEC PGM=PUT,PARM=SECOND
//OUT   DD PATH='log.txt',PATHOPTS=(OWRONLY,OAPPEND)
//ONE   EXEC PGM=PUT,PARM=MEMBER
//OUT   DD DSN=LIB(ONE),DISP=OLD
//SHOW  EXEC PGM=SHOW
//IN    DD DSN=IN,DISP=(OLD,DELETE)
//GONE  DD PATH='doomed.txt',PATHDISP=DELETE
//MISS  EXEC PGM=IEFBR14
//IN    DD PATH='missing.txt',PATHOPTS=ORDONLY
END
    assert_failure 120
    assert_output --partial "there is no file $PWD/missing.txt"
    assert_equal "$(cat mine.txt log.txt one.txt | xargs)" 'MINE FIRST SECOND MEMBER'
    [ ! -e doomed.txt ]
}

@test "tapes are written, cataloged and read by file number, and must be mounted" {
    job --tape T00001=reel.aws <<'END'
//ONE  EXEC PGM=PUT,PARM=ONE
//OUT  DD DSN=FILE.ONE,DISP=(,PASS),UNIT=TAPE,VOL=SER=T00001
//TWO  EXEC PGM=PUT,PARM=TWO
//OUT  DD DSN=FILE.TWO,DISP=(,CATLG),VOL=REF=*.ONE.OUT,LABEL=2
//SHOW EXEC PGM=SHOW
//IN   DD DSN=FILE.TWO,DISP=OLD
//     DD DSN=FILE.ONE,DISP=(OLD,KEEP)
END
    assert_line 'shown: TWO ONE'
    job <<<$'//S EXEC PGM=SHOW\n//IN DD DSN=FILE.TWO,DISP=OLD'
    assert_failure 120
    assert_output --partial 'give --tape T00001=FILE'
}

@test "IF chooses at run time, PARMDD is joined, and MSGLEVEL hides allocation until an abend" {
    program parm <<<'echo "parm:$1"; exit 4'
    cards TEST 'MSGLEVEL=(1,0)' >job.jcl <<'END'
//       EXPORT SYMLIST=WHO
//       SET WHO=WORLD
//FIRST  EXEC PGM=PARM,PARMDD=TEXT
//QUIET  DD DSN=QUIET
//TEXT   DD *,SYMBOLS=JCLONLY
HELLO,                                                                  00000010
 &WHO && ALL
//       IF FIRST.RC = 4 THEN
//TAKEN  EXEC PGM=NOSUCH
//LOUD   DD DSN=LOUD
//       ELSE
//LEFT   EXEC PGM=IEFBR14
//       ENDIF
//       IF ABEND THEN
//MEND   EXEC PGM=IEFBR14
//       ENDIF
END
    run -121 runjcl --map BIN=bin job.jcl
    assert_line 'parm:HELLO, WORLD & ALL'
    assert_line --partial 'IEF202I TEST LEFT - STEP WAS NOT RUN BECAUSE OF A CONDITIONAL'
    assert_line --partial 'IEF142I TEST MEND'
    assert_line --regexp 'IEF285I +LOUD +DELETED'
    refute_line --regexp 'IEF285I +QUIET'
}

@test "a site's volumes share the load by their use, and its lists refuse others" {
    site LISTEDVOLS=YES 'UNITS=(SYSDA)'
    printf '%s\n' STOR01,0,0,3350 'STOR02,0,0,3350 second' PUBL01,0,1 PRIV01,0,2 \
        >"$BATCH370_SYSTEM/SYS1.PARMLIB/PRESRES"
    job <<'END'
//S EXEC PGM=IEFBR14
//A DD DSN=A,UNIT=SYSDA
//B DD DSN=B
//T DD DSN=&&T
//P DD DSN=P,VOL=SER=PRIV01
END
    assert_equal "$(sed -n 's/.*NOS= //p' <<<"$output" | xargs)" 'STOR01. STOR02. PUBL01. PRIV01.'
    for operand in UNIT=3330 VOL=SER=OTHER; do
        job <<<$'//S EXEC PGM=IEFBR14\n'"//A DD DSN=A,$operand"
        assert_line --partial IEF210I
    done
}

@test "a dedicated data set keeps its contents from job to job, and goes with its initiator" {
    site 'DEDICATED=(SYSUT1)'
    job <<'END'
//S   EXEC PGM=PUT,PARM=LEFT
//OUT DD DSN=&SYSUT1,SPACE=(80,(10,10))
//NEXT JOB
//S   EXEC PGM=IEBGENER
//SYSUT1 DD DSN=&SYSUT1,SPACE=(80,(10,10))
//SYSUT2 DD SYSOUT=*
//SYSIN DD DUMMY
//SYSPRINT DD DUMMY
END
    assert_line LEFT
    assert_equal "$(ls "$BATCH370_SYSTEM/dedicated")" ''
}

@test "a running program allocates, frees and reads data sets by name" {
    echo DYNAMIC >in.txt
    job --map THE.INPUT=in.txt <<'END'
//MAKE EXEC PGM=IEFBR14
//OUT  DD DSN=THE.COPY,DISP=(,CATLG),DCB=(RECFM=FB,LRECL=80)
//COPY EXEC PGM=IDCAMS
//SYSPRINT DD SYSOUT=*,FREE=CLOSE
  REPRO INDATASET(THE.INPUT) OUTDATASET(THE.COPY)
  PRINT INDATASET(NO.SUCH)
END
    assert_failure 12
    assert_output --partial 'NO.SUCH is not cataloged'
    assert_equal "$(dsutil cat THE.COPY)" DYNAMIC
}
