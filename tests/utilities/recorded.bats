#!/usr/bin/env bats
# The IEB and IEH utilities against what IBM's did on OS/VS1.
load ../helper

@test "every recorded utility job does here what it did there" {
    "$REPO/tests/oracle/check" runjcl "$BATS_TEST_DIRNAME"/recorded/*.jcl
}
