#!/usr/bin/env bash
# Whether jobs in a network run as fast as jobs that are not.
# shellcheck source=tests/bench/common.bash
. "$(dirname -- "$0")/common.bash"

JOBS=${JOBS:-10000}

# jobs_of WIDTH: layers of so many jobs, each of which waits for two of the layer before; 0 for none.
jobs_of() {
    awk -v jobs="$JOBS" -v width="$1" 'BEGIN {
        for (n = 0; n < jobs; n++) {
            printf "//J%d JOB\n", n
            if (width) {
                next_layer = (int(n / width) + 1) * width
                printf "//*NET ID=BENCH,HC=%d", (n < width ? 0 : width > 1 ? 2 : 1)
                if (next_layer < jobs)
                    printf ",RL=(J%d,J%d)", n + width, next_layer + (n + 1) % width
                print ""
            }
            print "//S EXEC PGM=IEFBR14"
        }
    }' >"$1.jcl"
    seconds 1 "runjcl -q -j 2 $1.jcl"
}

independent=$(jobs_of 0)
row "network of $JOBS jobs, 100 wide, -j 2: rate" 'as many independent jobs' \
    "$(ratio "$independent" "$(jobs_of 100)")" '>= 0.8'
row "chain of $JOBS jobs, -j 2: rate" 'the same, which run two at a time' \
    "$(ratio "$independent" "$(jobs_of 1)")" -
