#!/usr/bin/env bash
# A System/370 program copies 400 MB of 80-byte records with GET and PUT, from one cataloged data
# set to another. The peer's output is synced, as ours is.
# shellcheck source=tests/bench/common.bash
. "$(dirname -- "$0")/common.bash"

head -c $((80 * (5000000 / ${BENCH_SHRINK:-1}))) /dev/urandom >records
dsutil put records BENCH.IN --binary --recfm FB --lrecl 80
mkdir lib
s370as -o lib/copy.o "$REPO/tests/s370run/io/copy.asm"
printf '%s\n' '//BENCH JOB' '//S EXEC PGM=COPY' "//STEPLIB DD PATH='lib'" \
    '//SYSUT1 DD DSN=BENCH.IN,DISP=SHR' '//SYSUT2 DD DSN=BENCH.OUT,DISP=(NEW,CATLG)' >copy.jcl
clean='rm -f out; dsutil rm BENCH.OUT; sync'

ours=$(seconds 3 'runjcl -q copy.jcl' --prepare "$clean")
peer=$(seconds 3 'cp --reflink=never records out && sync out' --prepare "$clean")
row 'An emulated QSAM copy of 80-byte records' 'cp, then sync' "$(ratio "$ours" "$peer")x" \
    'within 5 times its time'
