#!/usr/bin/env bats
# Showing, purging, formatting and filling the queue.
# shellcheck disable=SC2154 # in_background sets $started and $background

load ../helper
load jobs

@test "--list gives job lines with class and priority, and --purge takes jobs away" {
    { trivial ONE CLASS=B,PRTY=7 && trivial TWO TYPRUN=HOLD && trivial THREE; } | jclparse
    run -0 qfmt --list
    assert_line --index 0 --regexp $'^JOB00001\tONE\tQUEUED\tB\t7\t20[-0-9]+T[0-9:]+Z$'
    assert_line --index 1 --partial $'JOB00002\tTWO\tHELD\t'
    run -1 qfmt --purge JOB00001 J9 2 1
    assert_line 'qfmt: error: JOB00009 does not exist'
    assert_line 'qfmt: error: JOB00001 has been purged'
    assert_equal "$(states)" 'THREE QUEUED;'
    qfmt --purge 3
    queue_is_empty
    run -0 jclparse < <(trivial FOUR)
    assert_output $'JOB00004\tFOUR\tQUEUED'
}

@test "--dump and --xml show the tables and the output" {
    { echo "//SHOWN JOB ,'<A& B>'" && prints COPY 'SYSOUT=(C,,F1),DEST=RMT1' TEXT; } | finish
    run -0 qfmt --dump
    assert_line --regexp '^QCR 5 output C: 1 queued'
    for chain in LTH JCT SCT SIOT JFCB SMB; do
        assert_line --regexp "^  $chain [0-9]+"
    done
    assert_line --regexp 'DSB .* COPY.SYSUT2, class C, destination RMT1, forms F1, .* on the queue'
    run -0 qfmt --dump 1
    assert_line --index 0 $'JOB00001\tSHOWN\tCC 0000'
    run -1 qfmt --dump 2
    qfmt --xml >queue.xml
    run -0 xmllint --xpath 'concat(//job/@state, //programmer, //sysout/@forms)' queue.xml
    assert_output 'CC 0000<A& B>F1'
}

@test "--format needs --force over jobs, and job numbers go on" {
    qfmt --format
    { echo '//BIG JOB' && prints COPY SYSOUT=A {1..300}; } | jclparse
    run -1 qfmt --format
    assert_output --partial 'holds 1 job; give --force'
    assert_equal "$(states)" 'BIG QUEUED;'
    qfmt --format --force --track-records 5
    queue_is_empty
    assert [ ! -e "$BATCH370_SYSTEM/spool/JOB00001" ]
    run -0 jclparse < <(trivial NEXT)
    assert_output --partial JOB00002
}

@test "misuse is refused" {
    for arguments in '' '--list --check' --purge '--check 1' '--list NAME' '--list --size 1M' \
        '--format --size big' '--format --track-records 4' '--list --force' --unknown; do
        # shellcheck disable=SC2086
        run -2 qfmt $arguments
        assert_output --partial --help
    done
    run -1 qfmt --format --size 1K
    assert_output --partial 'leaves no room for a job'
    run -0 qfmt --help
    run -0 qfmt --version
}

@test "a full queue makes the reader wait, and a job that can never fit fails" {
    qfmt --format --size 60K
    for number in {1..40}; do trivial "J$number"; done >many.jcl
    in_background jclparse many.jcl >lines 2>errors
    eventually grep -q 'queue is full' errors
    assert [ "$(wc -l <lines)" -lt 40 ]
    qfmt --resize --size 1M
    wait "$started"
    assert_equal "$(wc -l <lines)" 40

    qfmt --format --force --size 60K
    runjcl -q many.jcl >listing
    assert_equal "$(grep -c IEF404I listing)" 40
    run jclparse < <(trivial HUGE && yes '//* A COMMENT THAT TAKES UP SOME ROOM' | head -2000)
    assert_failure
    assert_output --partial 'job HUGE can never fit'
    queue_is_empty
}

@test "eight pipelines at once on an empty system each run and print their own jobs" {
    local jobs=${PIPELINE_JOBS:-12}
    for pipeline in {1..8}; do
        for ((job = 1; job <= jobs; job++)); do trivial "P${pipeline}J$job"; done >"$pipeline.jcl"
    done
    for pipeline in {1..8}; do
        in_background sh -c 'jclparse | initiator | writer' <"$pipeline.jcl" >"$pipeline.out"
    done
    for pipeline in {1..8}; do
        wait "${background[pipeline - 1]}"
        assert_equal "$(grep -o 'IEF403I [A-Z0-9]*' "$pipeline.out")" \
            "$(seq -f "IEF403I P${pipeline}J%g" "$jobs")"
    done
    queue_is_empty
}

@test "servers leave the jobs of a live runjcl alone" {
    in_background initiator --serve >served
    in_background writer --serve >written
    for number in {1..10}; do trivial "OWN$number"; done | runjcl -q >listing
    trivial OTHER | jclparse
    eventually grep -q 'IEF404I OTHER' written
    assert_equal "$(grep -c IEF404I listing)" 10
    refute grep -q OWN served written
    kill "${background[@]}"
    wait "${background[@]}"
    queue_is_empty
}
