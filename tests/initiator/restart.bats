#!/usr/bin/env bats
# An initiator that dies, and steps that are run again.
# shellcheck disable=SC2016
load ../helper
load common

setup() {
    common_setup
    pause_program
    program note <<<'echo "$1" >>ran'
}

# Starts the job on standard input, and kills its initiator once the file "pid" exists.
kill_in_mid_step() {
    initiator >/dev/null <&0 &
    eventually test -e pid
    kill -KILL $!
    wait $! || true
    eventually gone "$(cat pid)"
}

@test "a step dies with its initiator and ends SFF3, and no step runs again" {
    submit DOOMED >line <<'END'
//FIRST EXEC PGM=NOTE,PARM=FIRST
//TEMP  DD DSN=&&T,DISP=(,PASS)
//WAIT  EXEC PGM=PAUSE,PARM='pid'
//A     DD DSN=UNDONE,DISP=(NEW,CATLG,DELETE)
//B     DD DSN=SALVAGE,DISP=(NEW,DELETE,CATLG)
//EVEN  EXEC PGM=NOTE,PARM=EVEN,COND=EVEN
END
    kill_in_mid_step <line
    run -121 initiator <line
    assert_line $'JOB00001\tDOOMED\tABEND SFF3'
    assert_equal "$(cat ran)" FIRST
    assert_equal "$(ls "$BATCH370_SYSTEM/volumes/PUB000")" SALVAGE
    run -121 writer <line
    assert_line --regexp 'DOOMED\.T +DELETED'
    assert_equal "$(ls "$BATCH370_SYSTEM/spool")" ''
}

@test "with RD=R the interrupted step starts afresh, with what was passed to it" {
    submit AGAIN RD=R >line <<'END'
//FIRST EXEC PGM=NOTE,PARM=FIRST
//TEMP  DD DSN=&&T,DISP=(,PASS)
//WAIT  EXEC PGM=PAUSE,PARM='pid'
//TEMP  DD DSN=&&T,DISP=(OLD,DELETE)
//A     DD DSN=MADE,DISP=(NEW,CATLG)
//LAST  EXEC PGM=NOTE,PARM=LAST
END
    kill_in_mid_step <line
    touch go
    run -0 initiator <line
    assert_equal "$(xargs <ran)" 'FIRST LAST'
    run -0 writer <line
    assert_line --partial 'IEF228I AGAIN WAIT - RESTARTING AT THE START'
    assert_line --regexp 'MADE +CATALOGED'
}

@test "an eligible abend is retried once, if the site agrees" {
    assembled FAILS <<<' ABEND 100'
    tries() { grep -c 'IEF472I.*USER=0100' <<<"$output"; }
    job <<<'//S EXEC PGM=FAILS,RD=R'
    assert_equal "$status $(tries)" '121 2'
    site RESTART=ASK
    while read -r reply expected; do
        run runjcl --reply "$reply" --map BIN=bin job.jcl
        assert_equal "$reply $status $(tries)" "$reply $expected"
    done <<'END'
YES 121 2
NO 121 1
HOLD 123 0
END
}

@test "a kill at any sync leaves each step run at most once, and its data sets as its result says" {
    for sync in $(seq 1 30); do
        rm -rf ran "$BATCH370_SYSTEM"
        submit KILLED >line <<'END'
//ONE EXEC PGM=NOTE,PARM=ONE
//A   DD DSN=A,DISP=(NEW,CATLG,DELETE)
//TWO EXEC PGM=NOTE,PARM=TWO
//A   DD DSN=A,DISP=(OLD,DELETE,KEEP)
END
        touch ran
        "$BATCH370_BUILD/tests/aids/kill_at_sync" "$sync" initiator <line >/dev/null && break
        state=$(initiator <line 2>/dev/null | cut -f3)
        kept=$(find "$BATCH370_SYSTEM" -name A | wc -l)
        case "$state/$(xargs <ran)/$kept" in
        'ABEND SFF3//0' | 'ABEND SFF3/ONE/'[02] | 'ABEND SFF3/ONE TWO/2' | 'CC 0000/ONE TWO/0') ;;
        *) fail "killed at sync $sync: $state, ran $(xargs <ran), $kept of entry and data set" ;;
        esac
    done
    [ "$sync" -gt 5 ] && [ "$sync" -lt 30 ]
}

@test "JES3's failure options start the job again, at once or when it is released" {
    for option in RESTART,0 HOLD,123 PRINT,123 CANCEL,121; do
        rm -rf ran pid go "$BATCH370_SYSTEM"
        submit AGAIN >line <<END
//*MAIN FAILURE=${option%,*}
//FIRST EXEC PGM=NOTE,PARM=FIRST
//A     DD DSN=MADE,DISP=(NEW,CATLG)
//OUT   DD SYSOUT=A
//WAIT  EXEC PGM=PAUSE,PARM='pid'
END
        kill_in_mid_step <line
        touch go
        run "-${option#*,}" initiator <line
        [ "$status" -ne 0 ] || assert_equal "$(xargs <ran)" 'FIRST FIRST'
    done
}

@test "a standby takes over when the global is killed, and restarts its job" {
    initiator --serve --global >first &
    local global=$!
    submit TAKEN RD=R <<<"//WAIT EXEC PGM=PAUSE,PARM='pid'" >line
    eventually test -e pid
    initiator --drain --global >second 2>notes &
    eventually grep -q 'standing by' notes
    kill -KILL "$global"
    eventually gone "$(cat pid)"
    touch go
    wait $!
    assert_equal "$(cat first second)" $'JOB00001\tTAKEN\tCC 0000'
}
