#!/usr/bin/env bats
# CHKPT, and restarting from a checkpoint.

load ../helper
load supervisor

setup() {
    common_setup
    cp "$HERE/services/checkpoint.asm" copier.asm
    link_module copier.asm
    printf 'CARD %s\n' A B C D E F G H I J K >cards
    awk '{ printf "%-8s%02d\n", $0, NR }' cards >numbered
}

# job JOB-OPERANDS EXEC-OPERANDS [CARD]: a job whose OUT and CHECKS may exist already.
job() {
    cat <<END
//COPY    JOB $1
${3:-//*}
//GO      EXEC PGM=COPIER$2
//STEPLIB DD PATH='lib'
//IN      DD PATH='cards'
//OUT     DD ${OUT:-DSN=MY.OUT,DISP=(NEW,CATLG,CATLG)}
//CHECKS  DD DSN=MY.CHECKS,DISP=(${CHECKS:-NEW},CATLG,CATLG)
//WORK    DD DSN=MY.WORK,DISP=(NEW,DELETE,CATLG)
//PRINT   DD SYSOUT=A
END
}

@test "a step that is killed resumes at its checkpoint, and its output is as if it had not been" {
    job '' ',PARM=STALL' | jclparse >queued
    initiator <queued >ran 2>/dev/null &
    local initiator=$! tries=0
    until grep -rqs "$(printf 'CARD H' | iconv -t IBM037)" "$BATCH370_SYSTEM"/spool &&
        [[ $(qfmt --dump "$(cut -f1 queued)") == *C000000* ]]; do
        ((tries++ < 600))
        sleep 0.1
    done
    kill -KILL "$initiator"
    wait "$initiator" || true
    qfmt --restart
    initiator <queued >ran
    assert_regex "$(cat ran)" 'CC 0000'
    diff <(dsutil cat MY.OUT) numbered
    diff <(writer --keep --dd PRINT <ran) <(cat numbered numbered)
    writer <ran | grep 'IHJ008I COPY RESTARTED AT CHECKPOINT C0000002'
}

@test "a deferred restart resumes at the checkpoint that it names" {
    export CHECKS=MOD OUT="PATH='out'"
    job ',RD=NR' '' >first.jcl
    run -121 runjcl first.jcl
    assert_output --partial 'IHJ004I COPY (CHECKS) CHKPT C0000002'
    diff out <(head -4 numbered)

    job ',RESTART=(GO,C0000001)' '' '//SYSCHK  DD DSN=MY.CHECKS,DISP=OLD' >second.jcl
    run -121 runjcl <(sed s/C0000001/MISSING/ second.jcl)
    assert_output --partial 'MY.CHECKS has no checkpoint MISSING'
    cp lib/COPIER lib/OTHER
    run -121 runjcl <(sed s/COPIER/OTHER/ second.jcl)
    assert_output --partial 'S13F: the step cannot be restarted from its checkpoint: it is a checkpoint of another'
    run -0 runjcl second.jcl
    diff out numbered
}

@test "RD=NC makes CHKPT do nothing" {
    run -121 runjcl <(job ',RD=NC' '')
    refute_output --partial IHJ004I
}

@test "a checkpoint that cannot be taken says why, and returns 8" {
    passes refused --dd CHECKS=TEMP
    assert_output - <<'END'
IHJ000I CHECKPOINT S370RUN NOT TAKEN: ITS DD STATEMENT IS MISSING
IHJ000I CHECKPOINT S370RUN NOT TAKEN: AN INTERVAL, A WTOR OR AN EVENT TABLE IS OUTSTANDING
IHJ004I S370RUN (CHECKS) CHKPT MINE
END
}
