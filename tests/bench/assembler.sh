#!/usr/bin/env bash
# The assembler's speed on source with few macros, and how its time grows with the source.
# shellcheck source=tests/bench/common.bash
. "$(dirname -- "$0")/common.bash"

# program LINES: routines of 100 lines, each with its own base, labels, literals and one macro call.
program() {
    awk -v lines="$1" 'BEGIN {
        print "         MACRO"
        print "&L       BUMP  &R,&BY"
        print "&L       LA    &R,&BY.(,&R)"
        print "         MEND"
        print "BIG      CSECT"
        for (n = 0; n < lines / 100; n++) {
            printf "* ROUTINE %d\n", n
            printf "R%-7d BALR  12,0\n", n
            print "         USING *,12"
            for (i = 0; i < 10; i++) {
                printf "L%06d%d L     3,W%d          FETCH THE TOTAL\n", n, i, n
                printf "         A     3,=F'\''%d'\''\n", i
                printf "         ST    3,W%d+4\n", n
                printf "         MVC   T%d(8),=CL8'\''ITEM%d'\''\n", n, i
                print "         LTR   3,3"
                printf "         BNZ   L%06d%d\n", n, 9 - i
                printf "         AP    P%d,=P'\''1'\''\n", n
                printf "         CLI   T%d+1,C'\''X'\''\n", n
                print "         STM   14,12,12(13)       KEEP THE REGISTERS"
            }
            print "         BUMP  4,8"
            printf "W%-7d DC    2F'\''0'\''\n", n
            printf "T%-7d DS    CL8\n", n
            printf "P%-7d DC    PL4'\''0'\''\n", n
            printf "         DC    A(R%d)\n", n
            print "         LTORG"
            print "         DROP  12"
        }
        print "         END"
    }'
}

program 100000 >small.asm
program 1000000 >large.asm
small=$(seconds 5 's370as -o small.o small.asm')
listed=$(seconds 5 's370as -o small.o -l small.lst small.asm')
large=$(seconds 3 's370as -o large.o large.asm')

per_second() {
    awk -v lines="$1" -v time="$2" 'BEGIN { printf "%d\n", lines / time }'
}

row 'assemble 1,000,000 lines: lines a second' '-' "$(per_second 1000000 "$large")" '>= 200000'
row 'assemble 100,000 lines with a listing: lines a second' '-' \
    "$(per_second 100000 "$listed")" '>= 200000'
row 'assemble 1,000,000 lines: time' 'the same, 100,000 lines' "$(ratio "$large" "$small")" 'about 10'
