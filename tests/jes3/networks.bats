#!/usr/bin/env bats
# Dependent job control, through the tools.

load helper

# six PROGRAM: the sample network, in which B runs that program.
six() {
    sed "/^\/\/B /,/EXEC/s/IEFBR14/$1/" "$REPO/examples/network.jcl"
}

@test "runjcl runs a network's normal branch, or its other one, and can run it again" {
    six IEFBR14 >good.jcl
    six NOSUCH >bad.jcl
    run -122 runjcl -q -j 3 --keep good.jcl
    assert_equal "$(states)" 'A=CC 0000 B=CC 0000 C=CC 0000 D=CC 0000 E=FLUSHED F=FLUSHED'
    assert_output --partial 'E FLUSHED: A PREDECESSOR ENDED NORMALLY'
    writer --drain >/dev/null
    run -122 runjcl -q --keep bad.jcl
    assert_equal "$(states)" 'A=CC 0000 B=ABEND S806 C=FLUSHED D=FLUSHED E=CC 0000 F=CC 0000'
    run oper '*I N'
    assert_output --partial 'NO NETWORK'
    qfmt --check
}

@test "the outcome is the same when initiators are killed along the way" {
    site 'STANDARDS,FAILURE=RESTART'
    six IEFBR14 | jclparse
    for milliseconds in 002 004 006 008 011 015; do
        timeout -s KILL "0.$milliseconds" initiator --drain -q || true
    done
    # A step's process, or a recovery, may outlive the kill for a moment.
    for _ in $(seq 500); do
        initiator --drain -q
        [[ $(states) =~ RUNNING|QUEUED|WAITING ]] || break
        sleep 0.01
    done
    assert_equal "$(states)" 'A=CC 0000 B=CC 0000 C=CC 0000 D=CC 0000 E=FLUSHED F=FLUSHED'
    qfmt --check
}

@test "when what remains can never run, runjcl says why; a resubmission then releases it" {
    { job A 'NET ID=N,RL=(B)' NOSUCH && job B 'NET ID=N,HC=1,RL=(C)' && job C 'NET ID=N,HC=2'; } >net.jcl
    run -123 runjcl -q -j 2 net.jcl
    assert_line --partial 'JOB00002 B cannot run: its predecessor A failed'
    assert_line --partial 'JOB00003 C cannot run: its predecessor B is WAITING'
    assert_line --partial 'C cannot run: a job that releases it has not been submitted'
    run qfmt --dot
    assert_line --partial 'label="C\nWAITING for 2"'
    assert_line --partial '"N.A" -> "N.B"'

    job B 'NET ID=N,HC=1' | jclparse | grep -q FLUSHED
    job A 'NET ID=N,RL=(B)' | jclparse
    assert_equal "$(drain)" 'A B'
    run oper '*I J=3'
    assert_line --partial 'it waits in network N for 1 more predecessor'
    oper '*F N,ID=N,J=C,D'
    assert_equal "$(drain)" C
}

@test "a job that has ended normally is held, run or flushed when it comes again" {
    { job A 'NET ID=N,RL=(LATE)' && job A 'NET ID=OTHER'; } | jclparse
    drain
    run jclparse < <(job A 'NET ID=N' && job A 'NET ID=N,PC=NOHO' && job A 'NET ID=N,PC=FLSH' && job A 'NET ID=OTHER')
    assert_equal "$(cut -f 3 <<<"$output" | xargs)" 'HELD QUEUED FLUSHED QUEUED'
    job LATE 'NET ID=N,HC=1' | jclparse | grep -q QUEUED
}

@test "NETREL crosses networks, OPHOLD waits for the operator, and ABCMP=KEEP for a rerun" {
    { job TWO 'NET ID=Y,HC=1,OH=YES' && job ONE 'NET ID=X,NR=(Y,TWO)' && job K 'NET ID=Z,AC=KEEP' NOSUCH; } | jclparse
    assert_equal "$(drain)" 'ONE K'
    oper '*F N,ID=Y,J=1,R'
    assert_equal "$(drain)" TWO
    run oper '*I N'
    assert_output --regexp '^Z +K +JOB00003 ABEND S806 +NHOLD=0$'
}

@test "a JCL error or a cancel is an abnormal end, and a scan is none" {
    {
        job BAD 'NET ID=N,RL=(X)' '' '//D DD WRONG' && job X 'NET ID=N,HC=1,AB=D'
        job GONE 'NET ID=N,HC=1,RL=(Y)' && job Y 'NET ID=N,HC=1,AB=F'
        job SCAN 'NET ID=N,RL=(Z)' | sed '1s/$/ TYPRUN=SCAN/' && job Z 'NET ID=N,HC=1'
    } | jclparse
    oper 'CANCEL GONE'
    assert_equal "$(states)" 'BAD=JCL ERROR X=QUEUED GONE=CANCELED Y=FLUSHED SCAN=CC 0000 Z=WAITING'
}

@test "the operator holds, releases, raises, flushes and cancels" {
    six IEFBR14 | jclparse
    oper '*F N,ID=SAMPLE,H'
    assert_equal "$(drain)" ''
    oper '*I J=A' | grep -q 'the operator has held network SAMPLE'
    oper '*F N,ID=SAMPLE,R'
    oper '*F N,ID=SAMPLE,J=B,I'
    oper '*F N,ID=SAMPLE,J=E,F'
    assert_equal "$(drain)" A
    for command in '*F N,ID=NONE,H' '*F N,ID=SAMPLE,J=NONE,H' '*F N,ID=SAMPLE,I' '*F N,H' \
        '*F N,ID=SAMPLE,J=A,D' '*F N,ID=SAMPLE,J=A,C' '*I N,ID=NONE' '*I X' '*F X' '*F J=B,X'; do
        run -1 oper "$command"
    done
    oper '*F N,ID=SAMPLE,C'
    assert_equal "$(states)" 'A=CC 0000 B=CANCELED C=CANCELED D=CANCELED E=FLUSHED F=FLUSHED'
    qfmt --check
}

@test "a program can release its successors by a message, whatever becomes of it then" {
    printf '%s\n' "EARLY    CSECT" '         USING *,15' "         WTO   'JESDJC1 A        N'" "         DC    H'0'" '         END' >early.asm
    mkdir load
    s370as -I "$REPO/sys1/maclib" -o early.o early.asm
    s370ld -o load/early early.o
    { job A 'NET ID=N,RL=(B)' EARLY '//STEPLIB DD PATH=load' && job B 'NET ID=N,HC=1'; } >net.jcl
    run -121 runjcl -q --keep net.jcl
    assert_equal "$(states)" 'A=ABEND S0C1 B=CC 0000'
}

@test "a long chain runs in order, from lines that come in the opposite order" {
    for n in $(seq 100 -1 1); do
        job "C$n" "NET ID=N,HC=$((n > 1))$([ "$n" = 100 ] || echo ",RL=C$((n + 1))")"
    done >chain.jcl
    jclparse chain.jcl | initiator -q | cut -f 2 | diff - <(seq -f C%g 100)
    jclparse chain.jcl | initiator -q -j 3 | grep -c 'CC 0000' | grep -qx 100
}
