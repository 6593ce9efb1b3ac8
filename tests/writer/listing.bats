#!/usr/bin/env bats
# What a listing holds, and carriage control.

load ../helper
load ../queue/jobs

# spool RECFM HEX...: runs a job whose one data set has these records of four bytes.
spool() {
    printf %s "${@:2}" | sed 's/../\\x&/g' | xargs -0 printf >records
    finish <<END
//PRINT JOB
//COPY EXEC PGM=IEBGENER
//SYSPRINT DD DUMMY
//SYSIN DD DUMMY
//SYSUT1 DD PATH='records',FILEDATA=BINARY,DCB=(RECFM=$1,LRECL=4)
//SYSUT2 DD SYSOUT=A
END
}

@test "the log, the JCL, the messages and each data set come in order, and the job is purged" {
    { echo '//ORDER JOB' && prints ONE SYSOUT=B FIRST && prints TWO SYSOUT=A SECOND; } | finish
    writer <<<$'JOB00001\tanything\n' >listing
    assert_equal "$(grep -oE 'IEF403I|//ORDER|IEF376I|^FIRST$|^SECOND$' listing | xargs)" \
        'IEF403I //ORDER IEF376I FIRST SECOND'
    queue_is_empty
    run -125 writer 1
    assert_output 'writer: error: JOB00001 has been purged'
}

@test "ASA control moves the paper before its line" {
    spool FBA F1C14040 40C24040 F0C34040 60C44040 4E6D4040 F1C54040 4E40C640 F2C74040 E9C84040
    writer --keep --dd SYSUT2 1 >text
    printf 'A\nB\n\nC\n\n\nD\r_\n\fEF\nG\nH\n' | cmp - text
    run -0 writer --keep --dd SYSUT2 --format asa 1
    assert_output $'1A\n B\n0C\n-D\n+_\n1E\n+ F\n2G\n H'
    writer --dd SYSUT2 --format raw 1 | cmp - records
}

@test "machine control moves it after" {
    spool FBM 8B404040 09C14040 11C24040 01C34040 196D4040 13E7E7E7 89C44040 0B404040 91C54040 \
        09C64040
    run -0 writer --dd SYSUT2 --format asa 1
    assert_output $'1A\n B\n0C\n+_\n-\n0D\n1\n E\n2F'
}

@test "data without control is single spaced, paged on request, and cannot drive a terminal" {
    spool FB F1C14040 27C225C3 40404040 C4404040
    run -0 writer --dd SYSUT2 --format asa --page-lines 3 1
    assert_output $' 1A\n  B C\n \n1D'
}

@test "raw gives variable records their descriptor words, and messages in EBCDIC" {
    { echo '//RAW JOB' && prints COPY 'SYSOUT=A,DCB=(RECFM=VB,LRECL=84,BLKSIZE=400)' AB; } | finish
    writer --keep --format raw --dd SYSUT2 1 >bytes
    run -0 od -An -tx1 -N6 bytes
    assert_output ' 00 54 00 00 c1 c2'
    writer --format raw --dd JESJCL 1 >jcl
    assert_equal $(($(wc -c <jcl) % 133)) 0
    iconv -f IBM1047 jcl | grep -q '//RAW JOB'
}

@test "text is in the job's code page" {
    run -0 runjcl -q --codepage 273 --dd SYSUT2 < <(echo '//DE JOB' && prints COPY SYSOUT=A 'Größe [§]')
    assert_output 'Größe [§]'
}

@test "--dd picks by step and procedure step, and keeps the output if anything is amiss" {
    finish <<END
//PICK JOB
//P PROC
//INNER EXEC PGM=IEBGENER
//SYSPRINT DD DUMMY
//SYSIN DD DUMMY
//SYSUT2 DD SYSOUT=A
//UNUSED DD SYSOUT=A
// PEND
//CALL EXEC P
//INNER.SYSUT1 DD *
CALLED
$(prints PLAIN SYSOUT=A,HOLD=YES DIRECT)
END
    assert_equal "$(writer --keep --dd call.inner.sysut2 1)" CALLED
    assert_equal "$(writer --keep --dd CALL.SYSUT2 1)" CALLED
    assert_equal "$(writer --keep --dd PLAIN.SYSUT2 1 2>/dev/null)" DIRECT
    assert_equal "$(writer --keep --dd UNUSED 1 2>/dev/null)" ''
    run -125 writer --dd NOSUCH 1
    assert_line --partial 'no SYSOUT data set NOSUCH; it has CALL.INNER.SYSUT2 CALL.INNER.UNUSED'
    qfmt --purge 1

    { echo '//FAILS JOB' && prints OK SYSOUT=A SHOWN && echo '//BAD EXEC PGM=IEBGENER'; } | finish
    run -12 writer --dd SYSUT2 2
    assert_line SHOWN
    assert_line --partial "its output is kept; 'writer JOB00002' prints it all"
    run -0 writer --max-rc 12 --dd SYSUT2 2
    queue_is_empty
}

@test "the exit status is the worst job's, and an unfinished job is left alone" {
    { trivial GOOD && printf '//BAD JOB\n//S EXEC\n//LOST JOB\n//S EXEC PGM=NOSUCH\n'; } | finish
    trivial HELD TYPRUN=HOLD | jclparse
    run -0 writer --keep 1
    run -120 writer --keep 2 1
    run -121 writer 1 2 3
    run -123 writer 4
    assert_output 'writer: note: JOB00004 HELD is HELD, and is left on the queue'
    run -125 writer <<<'hello'
    assert_output --partial "'hello' is not a job number"
    run -125 writer < <(head -c 5000 /dev/zero)
    assert_equal "$(states)" 'HELD HELD;'
}

@test "separators have the name and class in block letters" {
    trivial HI | finish
    writer --keep --separator=2 --trailer 1 >listing
    assert_equal "$(grep -c '^ *HHHHHHHHHHHH      II$' listing)" 6
    assert_equal "$(grep -cE '^ {54}AAAAAAAAAAAA$' listing)" 6
    assert_equal "$(grep -oE '(START|END) +JOB00001 +HI +CC 0000' listing | cut -c1 | xargs)" 'S S E'
    # shellcheck disable=SC2016
    run -0 writer --separator-command 'read -r which pages; echo "$which OF $BATCH370_JOBNAME"' 1
    assert_line --index 0 'START OF HI'
}

@test "misuse is refused, with 125 in a pipeline" {
    for arguments in '--format word' '--classes A,B' '--max-rc 5000' --unknown '--separator=4' \
        '--output a --command b' '--direct --format pdf' '--direct --keep' '--min-size x'; do
        # shellcheck disable=SC2086
        run -125 writer $arguments </dev/null
        assert_output --partial --help
    done
    for arguments in '--drain --serve' '--drain 1' '--serve --format pdf' '--drain --held'; do
        # shellcheck disable=SC2086
        run -2 writer $arguments
    done
    run -0 writer --help
    run -0 writer --version
}
