#!/usr/bin/env bats
# What goes on the queue with a job, and when its line is printed.

load ../helper

step='//S EXEC PGM=IEFBR14'

@test "every job of a file gets a line with its state, even one in error" {
    printf '%s\n' '//A JOB' "$step" '//B JOB TYPRUN=HOLD' "$step" '//C JOB' '//S EXEC' \
        '//D JOB TYPRUN=SCAN' "$step" '//TOO%LONG%NAME JOB' "$step" >jobs.jcl
    run -0 --separate-stderr jclparse jobs.jcl
    assert_output "$(printf 'JOB0000%s\t%s\t%s\n' 1 A QUEUED 2 B HELD 3 C 'JCL ERROR' \
        4 D 'CC 0000' 5 TOOLONGN 'JCL ERROR')"
}

@test "a job's line is passed on while the input is still open" {
    coproc READER { jclparse; }
    cards=${READER[1]}
    printf '%s\n' '//A JOB' "$step" // >&"$cards"
    read -r -t 20 line <&"${READER[0]}"
    assert_equal "$line" $'JOB00001\tA\tQUEUED'
    exec {cards}>&-
    wait
}

@test "the listing shows each statement's source, its substitutions and its messages" {
    cat >job.jcl <<'END'
//LIST JOB USER=ME,PASSWORD=(OLDWORD,NEWWORD)
//* A comment
//P PROC N=1
//S EXEC PGM=IEFBR14,PARM=&N
//A DD DUMMY
// PEND
//CALL EXEC P
//S.A DD DSN=&&T,
//  DISP=(NEW,KEEP),UNTI=SYSDA
END
    run -120 --separate-stderr runjcl -q job.jcl
    sed -n '/^ *1 .*LIST JOB/,/IEF677I/p' <<<"$output" >listing
    diff - listing <<'END'
    1     //LIST JOB USER=ME,PASSWORD=(               )
          *** A comment
    2     //P PROC N=1
          //S EXEC PGM=IEFBR14,PARM=&N
          //A DD DUMMY
          // PEND
    3     //CALL EXEC P
    4     ++P PROC N=1
    5     ++S EXEC PGM=IEFBR14,PARM=&N
    6     //S.A DD DSN=&&T,
          //  DISP=(NEW,KEEP),UNTI=SYSDA
    7     +/A DD DUMMY
    8     ++ PEND
 STMT NO. MESSAGE
    5     IEF653I SUBSTITUTION JCL - PGM=IEFBR14,PARM=1
    6     IEF648I INVALID DISP FIELD - PASS SUBSTITUTED
                  line 9: a temporary data set cannot be kept, so it is passed
    6     IEF630I UNIDENTIFIED KEYWORD ON THE DD STATEMENT
                  line 9: UNTI
                  did you mean UNIT?
          IEF677I WARNING MESSAGE(S) FOR JOB LIST ISSUED
END
}

@test "MSGLEVEL chooses the statements that are listed" {
    for level in 0:1 1:7 2:4; do
        printf '%s\n' "//J JOB MSGLEVEL=${level%:*}" '//P PROC' "$step" '// PEND' '// EXEC P' >job.jcl
        count=$(runjcl -q job.jcl | grep -cE '^ +([0-9]+ +)?(//|\+\+)')
        assert_equal "$count" "$((${level#*:} + (${level%:*} > 0)))"
    done
}

@test "a password is never stored or shown" {
    printf '%s\n' '//A JOB 1,' '//  PASSWORD=SESAME,CLAS=A' "$step" '//B JOB 1' '//  PASSWORD=SESAME' >job.jcl
    jclparse job.jcl >said 2>&1
    jclparse --spool job.jcl
    run -1 grep -r -e SESAME -e "$(printf SESAME | iconv -t IBM1047)" said "$BATCH370_SYSTEM"
}

@test "the reader's defaults are site parameters" {
    mkdir -p "$BATCH370_SYSTEM/SYS1.PARMLIB"
    echo 'CLASS=C,PRTY=2,MSGLEVEL=(2,0),TIME=5,REGION=64K,BLP=NO' >"$BATCH370_SYSTEM/SYS1.PARMLIB/READER"
    run -0 jclparse --xml --set MSGCLASS=X <<<"$step"$'\n//T DD LABEL=(,BLP)'
    for field in class'>C' message-class'>X' priority'>2' time-limit'>300' region'>64' label'>NL' \
        statement-level'>input-only'; do
        assert_output --partial "<$field<"
    done
    run -1 jclparse --check --set NEEDACCT=YES,NEEDPGMR=YES <<<$'//J JOB\n'"$step"
    assert_output --regexp 'IEF634I.*IEF633I'
    for bad in PRTY=16 CLASS=% MSGLEVEL=1 AUTH=MOST WORD; do
        run -1 jclparse --set "$bad" <<<"$step"
        assert_line --index 0 --partial '--set:1:1: error:'
    done
}

@test "procedures are looked for in JCLLIB or JOBPROC, then --proclib, then the system" {
    mkdir own given system
    for place in own given system; do
        echo "//${place^^} EXEC PGM=A" >"$place/p.jcl"
    done
    dsutil put system SYS2.PROCLIB
    dsutil put own MY.PROCS
    found() {
        printf '%s\n' '//J JOB' "$1" '// EXEC P' | jclparse --expand "${@:2}" | grep -o '^//[A-Z]* *EXEC' | cut -c 3-5
    }
    assert_equal "$(found '//*')" SYS
    assert_equal "$(found '//*' --proclib given)" GIV
    assert_equal "$(found '//*' --map SYS1.PROCLIB=given)" GIV
    assert_equal "$(found '// JCLLIB ORDER=(MY.PROCS)' --proclib given)" OWN
    assert_equal "$(found '// JCLLIB ORDER=MY.PROCS' --map MY.PROCS=given)" GIV
    assert_equal "$(found $'//JOBPROC DD DSN=SYS1.MACLIB,DISP=SHR\n// DD PATH=own')" OWN
    run -1 jclparse --check --confine <<<$'//J JOB\n//JOBPROC DD PATH=own\n'"$step"
    assert_output --partial 'a confined job may not use PATH='
}

@test "options are kept with the job, and a job from the internal reader inherits them" {
    jclparse --map a.b=here --tape t1=reel --codepage 037 --confine --hold --class z <<<"$step"
    jclparse --parent JOB1 --reader INTRDR <<<"$step"
    run qfmt --dump JOB2
    for field in "path: $PWD/here" 'name: T1' 'codepage: 037' 'confined: true' 'parent: 1'; do
        assert_output --partial "$field"
    done
    run qfmt --dump JOB1
    assert_output --partial 'class: Z'
}
