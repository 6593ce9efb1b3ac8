#!/usr/bin/env bats
# Documents, directories and bundles; and that nothing is lost when they cannot be written.

load ../helper
load ../queue/jobs

two_jobs() {
    { echo '//GOOD JOB' && prints SAY 'SYSOUT=A,DCB=RECFM=FBA' '1<A & "B">' '+______' ' ]]> é'; } |
        finish
    finish <<END
//MIXED JOB
$(prints SAY SYSOUT=A SAID)
//TWELVE EXEC PGM=IEBGENER
//SKIPPED EXEC PGM=IEFBR14,COND=(0,LT)
// EXEC PGM=NOSUCH
END
}

@test "xml has each job, step and line" {
    two_jobs
    run -121 sh -c 'writer --format xml 1 2 >listing.xml'
    run -0 xmllint --xpath 'concat(count(//job), //sysout[@dd="SYSUT2"]/line[@control="1"],
        //job[2]/step[2]/@state, //job[2]/step[3]/@state)' listing.xml
    assert_output '2<A & "B">CC 0012NOT RUN'
    queue_is_empty
}

@test "junit has a test for each step, and one for a JCL error" {
    two_jobs
    printf '//WRONG JOB\n//S EXEC PGM=IEFBR14,NOSUCH=1\n' | finish
    writer --drain --format junit >report.xml
    run -0 xmllint --xpath 'concat(//testsuite[2]/@tests, //testsuite[2]/@failures,
        //testsuite[2]/@errors, //testsuite[2]/@skipped, //testcase[@name="TWELVE"]/failure/@message,
        //testcase[@name="step 4"]/error/@message, //testsuite[3]//error/@message)' report.xml
    assert_output '4111CC 0012ABEND S806JCL ERROR'
    xmllint --xpath '//testsuite[2]/testcase[1]/system-out' report.xml | grep -qx SAID
}

@test "pdf has the text, overprinted in place, and a bookmark for each data set" {
    two_jobs
    writer --drain --format pdf >listing.pdf
    run -0 python3 -c '
import re, sys, zlib
pdf = sys.stdin.buffer.read()
print(*(title.decode() for title in re.findall(rb"/Title \((.*?)\)", pdf)), sep=";")
for stream in re.findall(rb"stream\r?\n(x.*?)endstream", pdf, re.S):
    print(zlib.decompressobj().decompress(stream).decode("latin-1"))' <listing.pdf
    assert_line --index 0 --partial 'JOB00001 GOOD CC 0000;JESMSGLG;JESJCL;JESYSMSG;SAY.SYSUT2;JOB00002'
    assert_output --partial $'0 0 Td\n(______) Tj'
    assert_output --partial 'IEF403I MIXED'
}

@test "--output writes a file for each job, or a bundle with one for each data set" {
    two_jobs
    writer --drain --keep --output new/listings
    assert_equal "$(cd new/listings && echo ./*)" './JOB00001.GOOD.txt ./JOB00002.MIXED.txt'
    grep -qx SAID new/listings/JOB00002.MIXED.txt
    writer --drain --keep --output jobs.tar.gz
    assert_equal "$(tar -xzOf jobs.tar.gz JOB00002.MIXED/004.SAY.SYSUT2.txt)" SAID
    writer --drain --output jobs.zip --format xml
    run -0 python3 -m zipfile -l jobs.zip
    assert_line --partial JOB00001.GOOD.xml
    queue_is_empty
}

@test "nothing is purged if the output cannot be written" {
    two_jobs
    touch file
    for how in '>/dev/full' '--format xml >/dev/full' '--format pdf >/dev/full' '--output file/x' \
        '--output file/x.zip' '--command false' '| true'; do
        run -125 bash -o pipefail -c "writer 1 2 $how"
        assert_output --partial 'on the queue'
        assert_equal "$(states)" 'GOOD CC 0000;MIXED ABEND S806;'
    done
    run -0 writer 1
    assert_line --partial 'OUTPUT ERROR - cannot write standard output: No space left'
    assert_line --partial '<A & "B">'
}

@test "after | head the whole listing is still there" {
    { echo '//LONG JOB' && prints SAY SYSOUT=A 'A LINE OF THE LISTING '{1..4000}; } | finish
    run -125 bash -o pipefail -c 'writer 1 | head -1'
    run -0 writer 1
    assert_line --partial IEF403I
    assert_line 'A LINE OF THE LISTING 4000'
}

@test "when a file fills, the next writer resumes at the unfinished data set" {
    # The limit is for every file, so it is set above the queue's and the listing starts near it.
    { echo '//FILLS JOB' && prints ONE SYSOUT=A FIRST && prints TWO SYSOUT=A SECOND{1..2000}; } |
        finish
    truncate -s $((4096 * 1024 - 8000)) first
    run -125 bash -c 'ulimit -f 4096 && writer 1 >>first'
    assert_output --partial 'JOB00001 FILLS stays on the queue: cannot write standard output'
    grep -aqx FIRST first
    run -0 writer --drain
    assert_line --index 0 --partial 'JOB00001 FILLS - OUTPUT RESUMED'
    refute_line FIRST
    assert_line SECOND1
    assert_line SECOND2000
    queue_is_empty
}

@test "a spool file that has gone is reported, and the rest is written" {
    { echo '//GONE JOB' && prints ONE SYSOUT=A {1..300} && prints TWO SYSOUT=A REST; } | finish
    rm "$BATCH370_SYSTEM"/spool/JOB00001/*
    run -125 writer 1
    assert_line --partial 'JOB00001 GONE: cannot read ONE.SYSUT2'
    assert_line REST
    queue_is_empty
}
