#!/usr/bin/env bash
# The rate of small jobs through the whole pipeline, and the time that one takes.
# shellcheck source=tests/bench/common.bash
. "$(dirname -- "$0")/common.bash"

JOBS=2000 PEER_JOBS=500
printf '//SMALL JOB\n//STEP EXEC PGM=IEFBR14\n' >one.jcl
awk -v n=$JOBS '{ job = job $0 "\n" } END { while (n--) printf "%s", job }' one.jcl >many.jcl

# On a disk, where a sync costs something, even if temporary files are in memory.
DISK=$(mktemp -d /var/tmp/batch370-bench.XXXXXX)
MEMORY=$(mktemp -d /dev/shm/batch370-bench.XXXXXX)
export TS_SOCKET=$DISK/socket
trap 'tsp -K; rm -rf "$WORK" "$DISK" "$MEMORY"' EXIT

ours=$(BATCH370_SYSTEM=$DISK/system seconds 3 'jclparse many.jcl | initiator -j 2 | writer')
export TMPDIR=$DISK
tsp -S 2 >/dev/null </dev/null
peer=$(seconds 3 "for i in \$(seq $PEER_JOBS); do tsp true; done; tsp -w" --prepare 'tsp -C')
row "$JOBS durable one-step jobs, -j 2: rate" "tsp running true in 2 slots" \
    "$(ratio "$(awk -v t="$peer" -v n=$JOBS 'BEGIN { print t * n }')" \
        "$(awk -v t="$ours" -v n=$PEER_JOBS 'BEGIN { print t * n }')")" '>= 2'

cp one.jcl "$MEMORY"
cd "$MEMORY"
ours=$(BATCH370_SYSTEM=$MEMORY/system seconds 200 'runjcl one.jcl' --shell none --warmup 10)
peer=$(seconds 200 "sh -c 'true | cat | cat'" --shell none --warmup 10)
row 'one IEFBR14 job through runjcl, on tmpfs: time' "sh -c 'true | cat | cat'" \
    "$(ratio "$ours" "$peer")" '<= 5'
