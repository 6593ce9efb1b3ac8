#!/usr/bin/env bats
# Host scripts as steps, and BPXBATCH.
# shellcheck disable=SC2016
load ../helper
load ../initiator/common

@test "a script gets PARM as one argument, SYSIN and its DDs, and its output is spooled" {
    program all <<'END'
printf '%s\n' "$# [$1] $BATCH370_STEPNAME ${DD_STALE:-clean}" "$(cat)" "$(cat "$DD_NONE")"
printf 'tab\tand \342\202\254 and \033\n\fnew page' >"$DD_REPORT"
echo complaint >&2
exit 6
END
    DD_STALE=inherited job <<'END'
//RUN    EXEC PGM=ALL,PARM='a  b;$(touch oops) ''c'''
//NONE   DD DUMMY
//REPORT DD SYSOUT=*
//SYSIN  DD *
caf\é [1]
END
    assert_failure 6
    assert_line "1 [a  b;\$(touch oops) 'c'] RUN clean"
    assert_line 'caf\é [1]'
    assert_line 'tab     and \u20AC and \x1B'
    assert_line $'\fnew page'
    assert_line complaint
    [ ! -e oops ]
}

@test "a signal is an abend, which keeps SYSOUT and leaves data sets as they were" {
    echo OLD >old.txt
    dsutil put old.txt OLD.DATA
    program crash <<<'echo NEW | tee "$DD_DATA" "$DD_FILE"; kill -SEGV $$'
    job <<<$'//S EXEC PGM=CRASH\n//DATA DD DSN=OLD.DATA,DISP=OLD\n//FILE DD PATH=\'old.txt\''
    assert_output --partial 'ABEND S0C4'
    assert_line NEW
    assert_equal "$(dsutil cat OLD.DATA) $(cat old.txt)" 'OLD OLD'
    echo '#!/no/such/shell' >bin/crash
    run -121 runjcl --map BIN=bin job.jcl
    assert_output --partial 'S706'
}

@test "each rule gives its bytes, and brings them back unchanged" {
    printf '\xc1\xc2\x01\x2c\xc3\x40' >raw.bin
    dsutil put --binary --recfm FB --lrecl 6 raw.bin MIXED
    program copy <<<'od -An -tx1 "$DD_IN"; cat "$DD_IN" >"$DD_OUT"'
    while IFS='|' read -r rule bytes; do
        job <<END
//S   EXEC PGM=COPY
//IN  DD DSN=MIXED,DISP=SHR,$rule
//OUT DD DSN=COPY,DISP=(,CATLG),DCB=MIXED,
//    $rule
END
        assert_line " $bytes"
        dsutil get --binary COPY copy.bin
        dsutil rm COPY
        cmp raw.bin copy.bin
    done <<'END'
FILEDATA=BINARY|c1 c2 01 2c c3 40
FILEDATA=RECORD|00 00 00 06 c1 c2 01 2c c3 40
SUBSYS=(UNIX,'3-4')|41 42 01 2c 43 20
SUBSYS=(UNIX,VARIABLE,3,4)|00 00 00 06 41 42 01 2c 43 20
END
    job <<<$'//S EXEC PGM=COPY\n//IN DD DSN=MIXED,DISP=SHR'
    assert_output --partial "S013: IN: record 1 of MIXED: column 3 holds X'01', which is not text"
}

@test "what does not fit its data set is refused, not cut" {
    program put <<<'printf "$1" >"$DD_OUT"'
    while IFS='|' read -r text operands cause; do
        job <<<"//S EXEC PGM=PUT,PARM='$text'"$'\n'"//OUT DD RECFM=FB,LRECL=4$operands"
        assert_output --partial "$cause"
    done <<'END'
ok\ntoo long||S001: OUT: record 2
\342\202\254||S001: OUT: record 1
12345|,FILEDATA=BINARY|record 2: it is cut short
a\001cd|,SUBSYS=(UNIX,FIXED)|column 2 holds X'01'
a|,SUBSYS=(UNIX,ODD)|not ODD
END
}

@test "a library is a directory, MOD appends, and an executable member can be run" {
    mkdir source && echo OLD >source/one.txt
    dsutil put source MY.LIB
    program edit <<'END'
tr OLD NEW <"$DD_LIB/ONE" >"$DD_LIB/TWO"
echo "$1" >"$DD_LOG"
printf '#!/bin/sh\ncat "$DD_IN"\n' >"$DD_PROG" && chmod +x "$DD_PROG"
END
    job <<'END'
//EDIT PROC
//EDIT EXEC PGM=EDIT,PARM=&TEXT
//LIB  DD DSN=MY.LIB,DISP=OLD
//LOG  DD DSN=&&LOG,DISP=(MOD,PASS)
//PROG DD DSN=&&BIN(MADE),DISP=(MOD,PASS)
//     PEND
//A    EXEC EDIT,TEXT=FIRST
//B    EXEC EDIT,TEXT=SECOND
//RUN  EXEC PGM=*.B.EDIT.PROG
//IN   DD DSN=&&LOG,DISP=(OLD,DELETE)
//     DD DSN=MY.LIB(TWO),DISP=SHR
END
    assert_success
    assert_output --partial $'FIRST\nSECOND\nNEW'
}

@test "BPXBATCH runs SH and PGM, from PARM, STDPARM or STDIN" {
    job <<'END'
//SHELL   EXEC PGM=BPXBATCH,PARM='SH echo "$WHO" | tr a-z A-Z; exit 3'
//STDOUT  DD PATH='out.txt'
//STDENV  DD *
# a comment
WHO=the world
//PROGRAM EXEC PGM=BPXBATCH,PARM='SH touch ignored'
//STDPARM DD *
PGM /usr/bin/printf '<%s>\n'
   "$HOME and" more
//SCRIPT  EXEC PGM=BPXBATCH
//STDERR  DD SYSOUT=*
//STDIN   DD *
echo from a script >&2
//BAD     EXEC PGM=BPXBATCH
//STDENV  DD *
NONSENSE
END
    assert_line --partial 'SHELL - STEP WAS EXECUTED - COND CODE 0003'
    assert_equal "$(cat out.txt)" 'THE WORLD'
    assert_line '<$HOME and>'
    assert_line '<more>'
    assert_line 'from a script'
    assert_output --partial "STDENV: 'NONSENSE' is not NAME=VALUE"
    [ ! -e ignored ]
}
