#!/usr/bin/env bats
# System restart: a test for each state in which the manuals' restart tables can find a job.
# shellcheck disable=SC2016 # step programs are written in single quotes
# shellcheck disable=SC2030,SC2031 # each test has its own $started

load ../helper
load jobs

setup() {
    common_setup
    export MARKS=$PWD/marks
    program MARK <<<'echo "$1" >>"$MARKS"'
    program STALL <<'END'
echo "$1" >>"$MARKS"
echo 'SO FAR'
[ -e "$MARKS.go" ] || exec sleep 600
END
}

# stall OPERANDS: starts a job with three steps, and waits until it is in the second.
stall() {
    jclparse >line <<END
//VICTIM JOB $1
//FIRST EXEC PGM=MARK,PARM=FIRST
//TEMP DD DSN=&&TEMP,DISP=(NEW,PASS)
//SECOND EXEC PGM=STALL,PARM=SECOND
//SYSOUT DD SYSOUT=A
//NEW DD DSN=TEST.NEW,DISP=(NEW,CATLG,DELETE)
//THIRD EXEC PGM=MARK,PARM=THIRD
END
    in_background initiator <line >/dev/null 2>&1
    eventually grep -qs SECOND marks
}

kill_it() {
    kill -9 "$started"
    wait "$started" || true
}

# die_at PHASE STEP: kills the initiator at its first write after that job state is on the queue.
die_at() {
    local faults=(LD_PRELOAD="$BATCH370_BUILD/tests/preload/faults.so" FAULT_STATE="$PWD"
        FAULT_ROOT="$BATCH370_SYSTEM" FAULT_KIND=kill
        ASAN_OPTIONS="${ASAN_OPTIONS:-}:verify_asan_link_order=0")
    jclparse >line <<END
//VICTIM JOB
//FIRST EXEC PGM=IEFBR14
//NEW DD DSN=TEST.FIRST,DISP=(NEW,CATLG)
//LAST EXEC PGM=IEFBR14
//NEW DD DSN=TEST.LAST,DISP=(NEW,CATLG)
END
    cp -a "$BATCH370_SYSTEM" queued
    for ((at = 3; at < 100; at += 2)); do
        head -c 16 /dev/zero >counter
        env "${faults[@]}" FAULT_AT=$at initiator <line >/dev/null 2>&1 || true
        qfmt --dump 1 >dump
        grep -q RUNNING dump && grep -q "$1 step $2" dump && return
        rm -r "$BATCH370_SYSTEM" && cp -a queued "$BATCH370_SYSTEM"
    done
    fail "the job was never $1 step $2"
}

ends_well() {
    run -0 writer < <(initiator <line)
    assert_equal "$(grep -c 'STEP WAS EXECUTED' <<<"$output")" 2
    assert_equal "$(dsutil list TEST | cut -f1 | cut -d' ' -f1 | xargs)" 'TEST.FIRST TEST.LAST'
    queue_is_empty
}

@test "enqueued on the input, hold or output queue: unchanged" {
    trivial DONE | finish
    { trivial WAITS && trivial HELD TYPRUN=HOLD; } | jclparse
    run -0 qfmt --restart
    assert_output ''
    assert_equal "$(states)" 'DONE CC 0000;WAITS QUEUED;HELD HELD;'
}

@test "being read or interpreted: nothing is left, and orphaned files are swept" {
    mkfifo cards
    exec 4<>cards
    in_background jclparse <cards >lines
    { trivial WHOLE && trivial HALF; } >&4
    eventually grep -q WHOLE lines
    kill_it
    mkdir -p "$BATCH370_SYSTEM/spool/JOB00002" && touch "$BATCH370_SYSTEM/spool/JOB00002/1"
    run -0 qfmt --restart
    assert_output --partial 'temporary data sets of 1 job that is gone'
    assert_equal "$(states)" 'WHOLE QUEUED;'
    assert [ ! -e "$BATCH370_SYSTEM/spool/JOB00002" ]
}

@test "selected, with its step not started: queued again, ahead of others" {
    die_at before 1
    run -0 qfmt --restart
    assert_output --partial $'VICTIM\tQUEUED\tits initiator died before step FIRST'
    trivial LATER PRTY=13 | jclparse
    run -0 initiator --drain
    assert_line --index 0 --partial VICTIM
    qfmt --purge 2
    ends_well
}

@test "step running: live work is left alone; then ABEND SFF3, with its output so far" {
    stall ''
    run -0 qfmt --restart
    assert_output ''
    eventually sh -c 'cat "$BATCH370_SYSTEM"/spool/JOB00001/1 | wc -c | awk "\$1 < 60 { exit 1 }"'
    kill_it
    run -0 qfmt --restart
    assert_output --partial $'VICTIM\tABEND SFF3\tits initiator died running step SECOND'
    assert_equal "$(xargs <marks)" 'FIRST SECOND'
    assert_equal "$(dsutil list TEST)" ''
    assert_equal "$(find "$BATCH370_SYSTEM" -name '*TEMP*')" ''
    run -121 writer <line
    assert_line --partial 'IEF450I VICTIM SECOND - ABEND SFF3'
    queue_is_empty
}

@test "step running, with restart asked for: it runs again, and the step before does not" {
    stall RD=R
    kill_it
    run -0 qfmt --restart
    assert_output --partial $'VICTIM\tQUEUED\t'
    touch marks.go
    run -0 initiator <line
    assert_equal "$(xargs <marks)" 'FIRST SECOND SECOND THIRD'
}

@test "terminating a step that is not the last: it is finished, and the job goes on" {
    die_at terminating 1
    run -0 qfmt --restart
    assert_output --partial $'VICTIM\tQUEUED\tits initiator died terminating step FIRST'
    ends_well
}

@test "terminating the last step: it is finished, and the job ends" {
    die_at terminating 2
    run -0 qfmt --restart
    assert_output --partial $'VICTIM\tCC 0000\tits initiator died terminating step LAST'
    ends_well
}

@test "being printed: queued again, without the data sets that were finished" {
    program BLOCK <<<'echo blocked >>"$MARKS"; [ -e "$MARKS.go" ] && exec cat; exec sleep 600'
    { echo '//VICTIM JOB' && prints ONE SYSOUT=A FIRST{1..4000} &&
        prints TWO 'SYSOUT=(A,BLOCK)' SECOND; } | finish
    in_background writer 1 >first
    eventually grep -qs blocked marks
    run -1 qfmt --purge 1
    assert_output --partial 'is being written'
    kill_it
    run -0 qfmt --restart
    assert_output --partial 'its writer died'
    touch marks.go
    run -0 writer --drain
    assert_line SECOND
    refute_line FIRST1
    grep -qx FIRST4000 first
    queue_is_empty
}

@test "any tool restarts the work of a dead owner" {
    stall ''
    kill_it
    run -0 jclparse < <(trivial OTHER)
    assert_line --partial 'note: JOB00001 VICTIM ABEND SFF3: its initiator died'
}

@test "an idle server notices a death at once" {
    stall ''
    local initiator=$started
    in_background writer --serve >listing 2>/dev/null
    started=$initiator
    kill_it
    eventually grep -q 'ABEND SFF3' listing
}

@test "a repair leaves a running job with its initiator" {
    mkfifo gate
    program WAIT <<<'echo waiting >>"$MARKS"; read -r line <"$1"; echo "$line"'
    printf '//LIVE JOB\n//S EXEC PGM=WAIT,PARM=%s\n//SYSOUT DD SYSOUT=A\n' "'gate'" | jclparse >line
    in_background initiator <line >/dev/null
    eventually grep -qs waiting marks
    printf XXXX | dd of="$BATCH370_SYSTEM/SYS1.SYSJOBQE" bs=1 seek=5000 conv=notrunc status=none
    qfmt --repair
    echo 'WENT ON' >gate
    wait "$started"
    run -0 writer <line
    assert_line 'WENT ON'
    queue_is_empty
}
