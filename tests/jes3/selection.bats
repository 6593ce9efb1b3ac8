#!/usr/bin/env bats
# Deadlines, setup, limits, and the initialization statements.

load helper

export TZ=UTC

# priorities TIME: those of all jobs, at that time on the day of the examples.
priorities() {
    BATCH370_CLOCK=2026-12-21T$1 qfmt --list | cut -f 5 | paste -s -d ' '
}

@test "deadlines raise priorities by their types" {
    site 'DEADLINE,C=(11,1H),B=(+3,2H,+1,20M)'
    { job ONE 'MAIN DEADLINE=(1500,C)' && job TWO 'MAIN DEADLINE=(1600,B)' && job ODD 'MAIN DEADLINE=(1500,Z)'; } |
        BATCH370_CLOCK=2026-12-21T09:00 jclparse --set PRTY=4
    assert_equal "$(priorities 13:59)" '4 4 4'
    assert_equal "$(priorities 14:00)" '11 7 4'
    assert_equal "$(priorities 14:20)" '11 8 4'
    assert_equal "$(priorities 16:19)" '11 13 4'
    assert_equal "$(priorities 16:20)" '11 14 4'
    assert_equal "$(priorities 23:00)" '11 14 4'
    assert_equal "$(drain)" 'TWO ONE ODD'
    writer --drain | grep -q 'HAS NO DEADLINE TYPE Z'
}

@test "a deadline is the next time that fits its date or cycle" {
    site 'DEADLINE,A=(9,1M)'
    export BATCH370_CLOCK=2027-02-10T09:00 # a Wednesday
    number=0
    for case in '0800,A=2027-02-11 08:00' '2400,A=2027-02-11 00:00' '1000,A,030128=2028-03-01 10:00' \
        '1000,A,4,WEEKLY=2027-02-10 10:00' '0800,A,4,WEEKLY=2027-02-17 08:00' \
        '0800,A,31,MONTHLY=2027-02-28 08:00' '0800,A,32,YEARLY=2028-02-01 08:00'; do
        job J "MAIN DEADLINE=(${case%=*})" | jclparse >/dev/null
        run oper "*I J=$((++number))"
        assert_line --partial "a deadline of type A at ${case#*=}"
    done
}

# tapes NAME METHOD: three steps of four unrelated tapes.
tapes() {
    printf '%s\n' "//$1 JOB" "//*MAIN SETUP=$2"
    for step in 1 2 3; do
        echo "//S$step EXEC PGM=IEFBR14"
        for tape in 1 2 3 4; do echo "//T$tape DD UNIT=3400-6,DSN=&&$1$step$tape"; done
    done
}

@test "job setup needs 12 drives, and high-watermark setup 4" {
    site 'DEVICE,NAME=TAPE,COUNT=12,UNITS=(3400-6)'
    { tapes JOB JOB && tapes HWS HWS && tapes SOME '(S1.T1,T2)'; } | jclparse
    oper '*V TAPE,OFFLINE,COUNT=9'
    run oper '*I S'
    assert_line --index 0 'POOL TAPE     DEVICES=12 IN USE=0 OFFLINE=9'
    assert_line --index 2 --partial 'it needs 12 of the TAPE devices, and 3 of the 3 that are online'
    assert_line --index 4 --partial 'it needs 4 of'
    assert_line --index 6 --partial 'it needs 4 of'
    assert_equal "$(drain)" ''
    oper '*V TAPE,ONLINE,COUNT=8'
    assert_equal "$(drain)" 'HWS SOME'
    oper '*V TAPE,ONLINE'
    assert_equal "$(drain)" JOB
    site 'DEVICE,NAME=3400-6,COUNT=11'
    tapes NEVER JOB | jclparse | grep -q FLUSHED
}

@test "jobs of a class with a depth of one never overlap, however many initiators there are" {
    site 'CLASS,NAME=SERIAL,TDEPTH=1'
    mkdir load
    printf '%s\n' '#!/bin/sh' "mkdir '$PWD/busy' && sleep 0.02 && rmdir '$PWD/busy'" >load/alone
    chmod +x load/alone
    for n in 1 2 3 4; do job "J$n" 'MAIN CLASS=SERIAL' ALONE '//STEPLIB DD PATH=load'; done >jobs.jcl
    runjcl -q -j 3 jobs.jcl >/dev/null 3>&- &
    runjcl -q -j 3 jobs.jcl >/dev/null
    wait $!
}

@test "selection modes, classes and groups are switched by the operator" {
    site 'SELECT,NAME=DAY,CLASS=(A,BIG),CHOICE=BFIT' 'SELECT,NAME=NIGHT' 'MAINPROC,NAME=SY1,SELECT=DAY' \
        'GROUP,NAME=G,EXRESC=(SY1,2)' 'CLASS,NAME=BIG,GROUP=G' 'CLASS,NAME=LONG,GROUP=G,PRTY=9'
    { job SMALL 'MAIN LREGION=1K' && job LARGE 'MAIN LREGION=9K' && job LONG 'MAIN CLASS=LONG' && job BIG 'MAIN CLASS=BIG'; } | jclparse
    oper '*F G,SY1,C,BIG,OFF'
    assert_equal "$(drain)" 'LARGE SMALL'
    oper '*I J=LONG' | grep -q 'selection mode DAY does not serve class LONG'
    run -123 initiator <<<JOB00004
    assert_line --partial 'BIG cannot run: the operator has switched class BIG off'
    printf '%s\n' '*F G,S,NIGHT' '*F G,C,BIG,ON' '*F G,G,G,OFF' | oper
    oper '*I G' | grep -q 'GROUP G IS OFF'
    assert_equal "$(drain)" ''
    oper '*F G,G,G,ON'
    assert_equal "$(drain)" 'LONG BIG'
    run -1 oper '*F G,S,NONE'
    run -1 oper '*F G,C,NONE,OFF'
}

@test "*F and *I do for jobs and queues what the older commands do" {
    { job A ' ' && job B ' ' && job C ' '; } | jclparse
    printf '%s\n' '*F J=1,H' '*F J=B,C' '*F J=3,P=12' '*F Q,H' | oper
    assert_equal "$(states)" 'A=HELD B=CANCELED C=QUEUED'
    run oper '*I J=C'
    assert_line --index 0 'IAT8674 JOB00003 C P=12 CL=A QUEUED'
    assert_line --partial 'the queue of class A is held'
    assert_equal "$(oper '*I Q')" "$(oper 'D N')"
    printf '%s\n' '*F Q,R' '*F J=1,R' | oper
    assert_equal "$(drain)" 'C A'
    job D ' ' >deck.jcl
    oper '*X CR,IN=./deck.jcl'
    for _ in $(seq 1000); do
        [[ $(states) != *D=* ]] || break
        sleep 0.01
    done
    assert_equal "$(drain)" D
}

@test "limits for one main are refused by name" {
    site 'CLASS,NAME=A,MDEPTH=(SY1,1),MLIMIT=(SY1,A,1)'
    run -1 jclparse < <(job A ' ')
    assert_line --partial 'MDEPTH is not supported'
    assert_line --partial 'MLIMIT is not supported'
}

@test "each mistake in the initialization statements is reported with its place" {
    site 'CLASS,NAME=A,TDEPTH=0' 'CLASS,GROUP=NONE' 'DEADLINE,A=(5,1X)' 'SELECT,NAME=S,JOBMIX=(1,2)' 'SHIFT,NAME=X' \
        'CLASS,NAME=B,TLIMIT=(Z,1)' 'GROUP,NAME=G,EXRESC=X' 'MAINPROC,SELECT=NONE'
    run -1 jclparse < <(job A ' ')
    assert_equal "$(grep -o 'JES3INIT:[0-9:]*' <<<"$output" | cut -d : -f 2,3 | sort | xargs)" \
        '1:14 2:1 2:7 3:10 4:15 5:1 6:14 7:14 8:10'
}
