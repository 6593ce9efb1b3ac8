#!/usr/bin/env bats
# No failure may lose a job or run a step twice. For the long forms:
#   FAULT_STRIDE=1 KILLS=1000 KILL_SEED=N make check TESTS=tests/queue/crashes.bats

load ../helper

each_fault() {
    local stride=5
    [ "${BATCH370_VARIANT:-plain}" = plain ] || stride=19
    export ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0
    for scenario in first busy; do
        mkdir "$scenario"
        run env -C "$scenario" python3 -B "$BATS_TEST_DIRNAME/each_fault.py" \
            "$BATCH370_BUILD/tests/preload/faults.so" "$scenario" "$1" "${FAULT_STRIDE:-$stride}"
        assert_success
        assert_output --regexp '^[1-9][0-9]* faults$'
    done
}

@test "a process is killed at each write, sync and rename" {
    each_fault kill
}

@test "each write is torn by a power cut" {
    each_fault torn
}

@test "a power cut at each point loses all that was not synced" {
    each_fault cut
}

@test "the disk is full at each point" {
    each_fault enospc
}

@test "the disk fails at each point" {
    each_fault eio
}

@test "readers, initiators and writers are killed at random under load" {
    run python3 -B "$BATS_TEST_DIRNAME/random_kills.py" "${KILL_SEED:-1}" "${KILLS:-30}"
    assert_success
    assert_output --regexp '^[0-9]+ kills'
}
