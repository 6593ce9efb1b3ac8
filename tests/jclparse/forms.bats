#!/usr/bin/env bats
# Files as people save them: each form gives the same tables as the clean file.

load ../helper

setup() {
    common_setup
    cat >clean.jcl <<'END'
//CLEAN   JOB     1,'RENÉE'
//STEP    EXEC    PGM=IEBGENER,
//        PARM='Mixed Case'
//SYSUT1  DD      *
déjà vu | [x]
//SYSUT2  DD      SYSOUT=A
END
    sed -i -E 's,^(//[A-Z0-9]*) +,\1\t,; s/(JOB|EXEC|DD) +/\1\t/' clean.jcl
    mv clean.jcl tabs.jcl
    expand tabs.jcl >clean.jcl
    jclparse --xml clean.jcl >clean.xml
}

# same FORM: standard input is the clean file in that form.
same() {
    cat >"$1.jcl"
    jclparse --xml "$1.jcl" | diff -u --label clean --label "$1" clean.xml -
}

padded() {
    iconv -f UTF-8 -t LATIN1 clean.jcl | LC_ALL=C awk -v format="$1" '{ printf format, $0, NR }'
}

@test "line ends, marks and encodings" {
    sed 's/$/\r/' clean.jcl | same crlf
    tr '\n' '\r' <clean.jcl | same cr
    sed -z 's/\n/\xC2\x85/g' clean.jcl | same nel
    head -c -1 clean.jcl | same no-final-newline
    { cat clean.jcl && printf '\032'; } | same control-z
    { head -c -1 clean.jcl && printf '\032\032'; } | same control-z-on-the-last-line
    { printf '\357\273\277' && cat clean.jcl; } | same byte-order-mark
    sed 's/$/\r/' clean.jcl | iconv -f UTF-8 -t UTF-16 | same utf-16
    iconv -f UTF-8 -t UTF-16BE clean.jcl | same utf-16-big-endian-unmarked
    iconv -f UTF-8 -t LATIN1 clean.jcl | same latin-1
    sed '1a//* “quoted” – dashed' clean.jcl | iconv -f UTF-8 -t WINDOWS-1252 | same windows-1252
}

@test "EBCDIC, in records or in lines" {
    padded '%-80s%.0s' | iconv -f LATIN1 -t IBM1047 | same records
    iconv -f UTF-8 -t IBM1047 clean.jcl | same line-feeds
    iconv -f UTF-8 -t IBM1047 clean.jcl | tr '\045' '\025' | same new-lines
    iconv -f UTF-8 -t IBM037 clean.jcl >037.jcl
    diff <(jclparse --codepage 037 --xml 037.jcl) <(jclparse --codepage 037 --xml clean.jcl)
}

@test "columns, blank lines and case" {
    same tabs-again <tabs.jcl
    padded '%-80s%.0s' | same records-in-ascii
    padded '%-132s%.0s\n' | same blanks-past-80
    padded '%-72s%08d\n' | LC_ALL=C sed '5s/ *00000005$//' | same sequence-numbers
    sed '1s/^/\n/; 2s/$/\n   /; $s/$/\n\n/' clean.jcl | same blank-lines
    sed "/'\|vu/!s/.*/\L&/; s/JOB/job/; s/PARM/parm/" clean.jcl | same lower-case
}

@test "whatever comes before the JOB card, or no JOB card" {
    { printf '%s\n' '//* Licence' '//*' && cat clean.jcl; } | same comments
    for heading in '/*\n * Licence\n */' '// A licence, in prose' '//Copyright 2026 Somebody'; do
        { printf '%b\n' "$heading" && cat clean.jcl; } | same heading 2>warning
        grep -q skipped-cards warning
    done
    tail -n +2 clean.jcl >my-report.v2.jcl
    run jclparse my-report.v2.jcl
    assert_output $'JOB00001\tMYREPORT\tQUEUED'
}

@test "procedures are read in the same forms" {
    mkdir procs
    printf '%-72s00000010\r\n' '//p proc' '//s exec pgm=iefbr14' | iconv -t UTF-16 >procs/p.prc
    run jclparse --expand --proclib procs <<<'//CALL EXEC P'
    assert_line '//S        EXEC PGM=IEFBR14'
}

@test "in-stream data keeps 80 columns, a vertical bar, and any number of cards" {
    { printf '%-71s|23456789\n' '/ A CARD' && seq 5000; } >data
    printf '%s\n' '//COPY EXEC PGM=IEBGENER' '//SYSPRINT DD DUMMY' '//SYSIN DD DUMMY' \
        '//SYSUT2 DD SYSOUT=A' '//SYSUT1 DD *' | cat - data >job.jcl
    runjcl -q --dd SYSUT2 job.jcl | diff data -
    jclparse --expand job.jcl | sed '1,/DD   \*$/d; /^\/[*/]/d' | diff data -
}

@test "an object deck in an EBCDIC job keeps every byte" {
    {
        printf '%-80s' '//DECK JOB' '//S EXEC PGM=A' '//IN DD DATA' | iconv -t IBM1047
        printf '\002\025\045\260\137\005\032\015%072d' 0 | tr 0 '\000'
    } >job.jcl
    run jclparse --xml job.jcl
    assert_output --partial '<data>021525B05F051A0D0000'
    run -1 jclparse --expand job.jcl
    assert_output --partial 'the in-stream data of DD IN is not text'
}

@test "what cannot be read says why" {
    printf '//J JOB\n//S EXEC PGM=A\n' | iconv -t UTF-16 | head -c -1 >cut.jcl
    run -1 jclparse --check cut.jcl
    assert_output --partial 'cut.jcl:2: error: unusable input: the UTF-16 text ends in the middle'
    run -1 jclparse <<<'a letter to my aunt'
    assert_output --partial 'there is no JCL in it'
    run -1 jclparse --check missing.jcl .
    assert_line --partial 'cannot open missing.jcl'
    assert_line --partial 'Is a directory'
}
