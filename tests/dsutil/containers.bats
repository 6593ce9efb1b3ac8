#!/usr/bin/env bats
load ../helper

setup() {
    common_setup
    mkdir source
    seq 3000 >source/long
    echo SHORT >source/short
    dsutil put source TEST.LIB --blksize 3120
    dsutil put source/long TEST.SEQ --blksize 800
}

@test "Hercules reads our tapes" {
    dsutil export 'TEST.*' t.het --volser mytape
    run hetmap -d t.het
    assert_output --regexp 'vol=MYTAPE.*dsn=TEST.LIB .*recfm=VS.*dsn=TEST.SEQ .*recfm=FB +lrecl=80'
    hetget -a -s t.het got 2 >log 2>&1
    cmp got source/long
}

@test "Hercules loads our XMIT file onto disks, plain and compressed, which we then read" {
    dsutil export TEST.LIB lib.xmi
    dsutil get TEST.SEQ seq.bin --binary
    printf '%s\n' 'DISK01 3330 10' 'ON.DISK XMIT lib.xmi' \
        'ON.SEQ SEQ seq.bin TRK 40 0 0 PS FB 80 800' >plan
    for option in -z -bz2 -0 -a; do
        rm -f disk
        dasdload "$option" plan disk 0 >log 2>&1 </dev/null 3>&-
        run -0 dsutil import disk
        assert_output $'ON.DISK\nON.SEQ'
        dsutil cat 'ON.DISK(LONG)' | cmp - source/long
        dsutil cat ON.SEQ | cmp - source/long
        dsutil rm ON.DISK ON.SEQ
    done
}

@test "parts are selected by name or number, through every level" {
    dsutil export TEST.LIB inner.xmi
    dsutil put inner.xmi 'TEST.OUTER(INNER)' --binary
    dsutil export TEST.OUTER outer.aws
    mkdir folder
    mv outer.aws folder
    tar czf all.tgz folder source
    run dsutil contents all.tgz
    assert_line $'1\tfolder/outer.aws/TEST.OUTER/INNER\tmember\tXMIT'
    assert_line $'2\tfolder/outer.aws/TEST.OUTER/INNER/TEST.LIB/SHORT\tmember'
    dsutil import all.tgz --select 1/1/INNER --to GOT.ALL
    dsutil import - --select inner/short --to GOT.ONE <all.tgz
    dsutil import all.tgz --select source --to GOT.FILES
    run dsutil list --names 'GOT.*(*)'
    assert_output "$(printf 'GOT.%s\n' 'ALL(LONG)' 'ALL(SHORT)' 'FILES(LONG)' 'FILES(SHORT)' 'ONE(SHORT)')"
    run -1 dsutil import all.tgz --select NONE
    assert_output --partial 'it has no part NONE'
}

@test "a truncated container is refused with the cause, and nothing changes" {
    for file in t.aws t.het t.xmi t.zip t.tar; do
        dsutil export 'TEST.*' "$file"
    done
    dsutil rm TEST.SEQ 'TEST.LIB(SHORT)'
    for file in t.*; do
        head -c $(($(wc -c <"$file") * 3 / 4)) "$file" >short
        run -1 dsutil import short
        assert_output --regexp '[Tt]runcated|damaged'
    done
    run dsutil list --names --members TEST
    assert_output $'TEST.LIB\nTEST.LIB(LONG)'
}

@test "a damaged member is named, and the sound ones are kept" {
    dsutil export TEST.LIB t.aws
    # Moves the address in the directory entry of SHORT, whose name is here in EBCDIC.
    python3 -c 'import sys
data = bytearray(open("t.aws", "rb").read())
data[data.index("SHORT   ".encode("cp037")) + 8] = 0x7F
open("t.aws", "wb").write(data)'
    run -1 dsutil import t.aws --to TEST.BACK
    assert_output --partial 'damaged member SHORT'
    run dsutil list --names 'TEST.BACK(*)'
    assert_output 'TEST.BACK(LONG)'
}

@test "a tape without labels is read by the look of its blocks" {
    cat >job.jcl <<'END'
//TEST JOB
//S EXEC PGM=IEBCOPY
//SYSPRINT DD DUMMY
//SYSUT1 DD DSN=TEST.LIB,DISP=SHR
//SYSUT2 DD UNIT=TAPE,VOL=SER=T1,LABEL=(1,NL),DISP=(NEW,KEEP)
//S EXEC PGM=ICEGENER
//SYSPRINT DD DUMMY
//SYSUT1 DD DSN=TEST.SEQ,DISP=SHR
//SYSUT2 DD UNIT=TAPE,VOL=SER=T1,LABEL=(2,NL),DISP=(NEW,KEEP)
END
    runjcl -q --tape T1=t.aws job.jcl >listing
    run -1 dsutil import t.aws
    assert_output --partial 'give --select and --to DSN'
    dsutil import t.aws --select 1 --to GOT.LIB
    dsutil import t.aws --select 2 --to GOT.SEQ
    dsutil cat 'GOT.LIB(LONG)' GOT.SEQ | cmp - <(cat source/long source/long)
}

@test "names in an archive lead nowhere, and bombs and endless nesting are refused" {
    tar cPf evil.tar --transform "s|^source|$PWD/../escaped|" source/short
    dsutil import evil.tar
    assert [ ! -e ../escaped ]
    yes | head -c 9000000 | gzip >bomb.gz
    run -1 dsutil contents --max-size 1M bomb.gz
    assert_output --partial 'it unpacks to more than 1 MB'
    for _ in {1..13}; do
        tar cf next evil.tar
        mv next evil.tar
    done
    run -1 dsutil contents evil.tar
    assert_output --partial 'containers nest more than 12 deep'
    run -1 dsutil contents source/long
    assert_output --partial 'it is not a tape'
}
