#!/usr/bin/env bats
# This release opens the system directories that earlier ones wrote. make-fixture says what is in
# one. If a test here fails, mend the code: the fixtures stand for users' files.

load ../helper

# each_fixture CHECK: runs the function on a fresh copy of every fixture.
each_fixture() {
    local fixture
    for fixture in "$BATS_TEST_DIRNAME"/system-*.tar.gz; do
        rm -rf "$BATCH370_SYSTEM"
        tar -xzf "$fixture" -C "$(dirname -- "$BATCH370_SYSTEM")"
        "$1"
    done
}

states() {
    qfmt --list | cut -f2,3 | tr '\t' = | paste -sd,
}

jobs_run() {
    run -0 qfmt --check
    assert_equal "$(states)" 'FINISHED=CC 0000,SECOND=QUEUED,THIRD=WAITING,QUEUED=QUEUED,HELD=HELD'
    run -0 oper '*I N'
    assert_line --regexp '^NIGHT +FIRST .* ENDED'

    run -0 initiator --drain
    assert_equal "$(states)" 'FINISHED=CC 0000,SECOND=CC 0000,THIRD=CC 0000,QUEUED=CC 0007,HELD=HELD'
    assert_equal "$(dsutil cat 'OLD.GDG(-1)' 'OLD.GDG(0)')" $'MEMBER TWO\nIN-STREAM DATA'

    oper 'RELEASE HELD'
    run -0 initiator --drain
    assert_line --regexp $'\tHELD\tCC 0000$'
    run -0 qfmt --check
}

output_is_printed() {
    run -0 writer "$(qfmt --list | grep FINISHED | cut -f1)"
    assert_line --partial 'IEF403I FINISHED - STARTED'
    assert_line --partial "//SMALL    EXEC COPY,FROM=OLD.FB"
    assert_line --regexp '^IEF285I +OLD.GDG.G0002V00 +CATALOGED'
    assert_line 'AND THE SECOND'
    assert_equal "$(grep -cE 'X{80}' <<<"$output")" 400
    refute_regex "$(states)" FINISHED
}

data_sets_are_read() {
    local name
    run -0 dsutil check
    for name in F FB V VB VBS U ALIAS; do
        assert_equal "$(dsutil cat "OLD.$name")" $'FIRST RECORD\nAND THE SECOND'
    done
    assert_equal "$(dsutil cat 'OLD.PDS(ONE)' 'OLD.PDS(DREI)')" $'MEMBER ONE\nMEMBER THREE'
    assert_equal "$(dsutil cat 'OLD.GDG(-1)' 'OLD.GDG(0)')" $'MEMBER ONE\nMEMBER TWO'
    assert_equal "$(dsutil cat OLD.DIRECT)" 'A KEYED BLOCK'
    run -0 dsutil list OLD
    assert_line $'OLD.DIRECT\tDA\tF\t16\t16\tPUB000'
    assert_line $'OLD.VBS\tPS\tVBS\t80\t9442\tPUB000'
    assert_line $'OLD.GDG\tGDG\tlimit=2'
}

module_runs() {
    dsutil get 'OLD.LOAD(GREET)' greet
    run -7 s370run greet
    assert_output --partial 'AN OLD MODULE RUNS'
}

records_are_read() {
    run -0 smfreport --job PURGED
    refute_output --partial warning
    assert_line --regexp ' 4 step +PURGED +DEFINE +IDCAMS +CC 0000'
    assert_line --regexp ' 26 purge +PURGED .*account=42'
    run -0 oper --log
    assert_line --partial 'IEF404I PURGED - ENDED'
}

@test "the queue is sound, and its queued, waiting and held jobs run" {
    each_fixture jobs_run
}

@test "the finished job is printed whole, and purged" {
    each_fixture output_is_printed
}

@test "each kind of data set is found and read" {
    each_fixture data_sets_are_read
}

@test "the load module runs" {
    each_fixture module_runs
}

@test "SMF's records and the log are read" {
    each_fixture records_are_read
}
