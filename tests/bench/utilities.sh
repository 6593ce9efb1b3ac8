#!/usr/bin/env bash
# IEBGENER and SORT on 1 GB of 100-byte records. Each peer's output is synced, as ours is, and both
# sorts have all cores and 256 MB.
# shellcheck source=tests/bench/common.bash
. "$(dirname -- "$0")/common.bash"

head -c $((742500000 / ${BENCH_SHRINK:-1})) /dev/urandom | base64 -w 99 >lines
dsutil put lines BENCH.IN --binary --recfm FB --lrecl 100

job() {
    printf '%s\n' '//BENCH JOB' "//S EXEC PGM=$1" '//SYSPRINT DD DUMMY' '//SYSOUT DD DUMMY' \
        "//$2 DD DSN=BENCH.IN,DISP=SHR" "//$3 DD DSN=BENCH.OUT,DISP=(NEW,CATLG)" '//SYSIN DD *' "${@:4}"
}
job IEBGENER SYSUT1 SYSUT2 >copy.jcl
job SORT SORTIN SORTOUT ' SORT FIELDS=(1,99,CH,A)' ' OPTION MAINSIZE=256M' >sort.jcl
clean='rm -f out; dsutil rm BENCH.OUT; sync'

ours=$(seconds 3 'runjcl -q copy.jcl' --prepare "$clean")
peer=$(seconds 3 'cp --reflink=never lines out && sync out' --prepare "$clean")
row 'IEBGENER, 1 GB' 'cp, then sync' "$(ratio "$peer" "$ours")x" 'at least 0.5 times its speed'

ours=$(seconds 2 'runjcl -q sort.jcl' --prepare "$clean")
peer=$(seconds 2 'LC_ALL=C sort -S 256M -o out lines && sync out' --prepare "$clean")
row 'SORT, 1 GB in 256 MB' 'LC_ALL=C sort, then sync' "$(ratio "$peer" "$ours")x" 'at least 1.5 times its speed'
