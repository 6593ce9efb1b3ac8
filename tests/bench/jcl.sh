#!/usr/bin/env bash
# How fast JCL is read, and that in-stream data takes no memory.
# shellcheck source=tests/bench/common.bash
. "$(dirname -- "$0")/common.bash"

# A million cards, in jobs of 50 with the usual mix of comments, continuations, symbols and data.
awk 'function card(text) { printf "%-72s%08d\n", text, ++cards }
BEGIN {
    for (job = 1; job <= 20000; job++) {
        card(sprintf("//J%07d JOB (ACCT,42),%cA NAME%c,CLASS=A,MSGCLASS=X,", job, 39, 39))
        card("//             MSGLEVEL=(1,1),NOTIFY=&SYSUID")
        card("//         SET  HLQ=PROD.PAYROLL")
        card("//* Four steps follow.")
        card("//*")
        for (step = 1; step <= 4; step++) {
            card("//* What this step is for.")
            card("//STEP" step "    EXEC PGM=PAY00" step ",PARM=MONTHLY" (step > 1 ? ",COND=(4,LT)" : ""))
            card("//STEPLIB  DD DSN=PROD.LOADLIB,DISP=SHR")
            card("//INPUT    DD DSN=&HLQ..MASTER" step - 1 ",DISP=SHR")
            card("//OUTPUT   DD DSN=&HLQ..MASTER" step ",DISP=(NEW,CATLG,DELETE),")
            card("//             UNIT=SYSDA,SPACE=(CYL,(10,5),RLSE),")
            card("//             DCB=(RECFM=FB,LRECL=80,BLKSIZE=3120)")
            card("//SYSPRINT DD SYSOUT=*")
            card("//SYSIN    DD *")
            card("  SELECT DEPARTMENT=" step)
            card("/*")
        }
        card("//")
    }
}' >bulk.jcl

jclparse --syntax bulk.jcl
time=$(seconds 5 'jclparse --syntax bulk.jcl')
row 'jclparse --syntax, million cards a second' - "$(ratio 1 "$time")" 'at least 1'
peer=$(seconds 5 "awk -F '[ ,]+' '{ fields += NF }' bulk.jcl")
row 'the same, speed' 'awk splitting the fields' "$(ratio "$peer" "$time")" -

# peak CARDS: the most memory, in KB, that any process takes in running a job with so many.
peak() {
    {
        printf '%s\n' '//BIG JOB' '//COPY EXEC PGM=IEBGENER' '//SYSPRINT DD DUMMY' \
            '//SYSIN DD DUMMY' '//SYSUT2 DD SYSOUT=A' '//SYSUT1 DD *'
        seq "$1"
    } >big.jcl
    /usr/bin/time -f %M -o peak runjcl -q big.jcl >/dev/null
    cat peak
}
row 'peak memory, job with 1,000,000 in-stream cards' 'the same with 100,000' \
    "$(ratio "$(peak 1000000)" "$(peak 100000)")" 'about 1'
