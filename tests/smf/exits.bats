#!/usr/bin/env bats
# shellcheck disable=SC2016 # the scripts expand their own variables
load ../helper
load common

# install_exit NAME [OPTION]...: makes a script of standard input that exit, and the only one.
install_exit() {
    program "$1"
    options "$1='$PWD/bin/$1'" "${@:2}"
}

two_steps() {
    job <<<$'//ONE EXEC PGM=IEFBR14\n//TWO EXEC PGM=IEFBR14'
}

@test "IEFUJV sees all the JCL, whatever the MSGLEVEL, and may refuse it" {
    install_exit IEFUJV <<<'! grep -q SECRET || { echo "NOT FOR $SMF_JOB"; exit 4; }'
    nothing GOOD
    run -120 runjcl - <<<$'//BAD JOB MSGLEVEL=0\n//S EXEC PGM=SECRET'
    assert_output --partial $'NOT FOR BAD\nIEF085I BAD - JOB CANCELLED BY EXIT IEFUJV'
    assert_equal "$(cells job --type 5)" GOOD
}

@test "IEFUJI, IEFUSI and IEFACTRT may cancel the job" {
    install_exit IEFUJI <<<'echo "$1 $SMF_JOBID $SMF_CLASS"; exit 4'
    two_steps
    assert_failure 122
    assert_output --partial 'IEFUJI JOB00001 A'
    install_exit IEFUSI <<<'[ "$SMF_STEP" = ONE ] || exit 4'
    two_steps
    assert_output --partial 'JOB CANCELLED BY EXIT IEFUSI'
    install_exit IEFACTRT <<<'echo "TYPE $SMF_TYPE IS $(od -An -j5 -N1 -tu1 | xargs)"; exit 4'
    two_steps
    assert_output --partial 'TYPE 4 IS 4'
    assert_output --partial 'TYPE 5 IS 5'
    assert_equal "$(cells status --type 4,5 | paste -sd,)" \
        'FLUSHED,FLUSHED,CANCELED,CC 0000,FLUSHED,CANCELED,CC 0000,FLUSHED,CANCELED'
}

@test "an exit that fails or hangs lets no job in, unless EXT=NO" {
    install_exit IEFUJI <<<'exit 1'
    two_steps
    assert_failure 122
    assert_output --partial 'IEFUJI failed: it ended with status 1'
    install_exit IEFUJI EXITWAIT=1 <<<'sleep 60'
    two_steps
    assert_output --partial 'it took longer than EXITWAIT=1'
    options IEFUJI=absent
    two_steps
    assert_failure 122
    options IEFUJI=absent,EXT=NO
    two_steps
    assert_success
}

@test "IEFU83 suppresses records, and loses none when it fails" {
    install_exit IEFU83 <<<'[ "$SMF_TYPE" = 5 ] || exit 4'
    nothing A
    install_exit IEFU83 <<<'exit 1'
    run -0 nothing B
    assert_output --partial 'kept unfiltered'
    assert_equal "$(types)" '5 20 4 5 6 26'
}

@test "IEFUSO adds to an output limit" {
    program LINES <<<'seq 5 >"$DD_OUT"'
    for case in '3 0' '1 121'; do
        install_exit IEFUSO <<<"[ \$SMF_DD\$SMF_LIMIT = OUT2 ] && echo ${case% *}; exit 4"
        job <<<$'//S EXEC PGM=LINES\n//OUT DD SYSOUT=A,OUTLIM=2'
        assert_equal "$status" "${case#* }"
    done
}

@test "IEFUTL is asked at the time limit, and may extend it" {
    program SPIN <<<'until [ -e asked ]; do :; done'
    install_exit IEFUTL <<<"touch '$PWD/asked'; echo 60; exit 4"
    job <<<'//S EXEC PGM=SPIN,TIME=(,1)'
    assert_success
    assert_output --partial 'TIME EXTENDED BY 60 SECONDS'
    rm asked
    install_exit IEFUTL <<<'exit 0'
    job <<<'//S EXEC PGM=SPIN,TIME=(,1)'
    assert_equal "$(cells status --type 4 | tail -n 1)" 'ABEND S322'
}
