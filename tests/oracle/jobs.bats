#!/usr/bin/env bats
# Jobs whose results were recorded on a real system.
load ../helper

@test "every recorded job does here what it did there" {
    "$BATS_TEST_DIRNAME/check" runjcl "$BATS_TEST_DIRNAME"/jobs/*.jcl
}
