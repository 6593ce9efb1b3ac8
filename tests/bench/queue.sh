#!/usr/bin/env bash
# Whether the cost of an operation depends on how many jobs are queued.
# shellcheck source=tests/bench/common.bash
source "$(dirname -- "$0")/common.bash"

printf '//BENCH JOB CLASS=B\n//ONLY EXEC PGM=IEFBR14\n' >job.jcl
declare -A calls tools
for jobs in 100 100000; do
    calls[$jobs]=$("$REPO/build/plain/tests/bench/depth" "system$jobs" "$jobs" 5000)
    tools[$jobs]=$(BATCH370_SYSTEM=system$jobs seconds 200 \
        'jclparse job.jcl && initiator --drain --classes B && writer --drain')
done
row 'Submit, select and purge, 100,000 jobs queued: calls' 'the same with 100' \
    "$(ratio "${calls[100000]}" "${calls[100]}")" 'within 1.5 times'
row 'Submit, select and purge, 100,000 jobs queued: tools' 'the same with 100' \
    "$(ratio "${tools[100000]}" "${tools[100]}")" 'within 1.5 times'
