#!/usr/bin/env bats
# Devices that a network reserves.

load helper

setup() {
    common_setup
    site 'DEVICE,NAME=TAPE,COUNT=3,UNITS=(3480)'
}

# drives NAME CONTROL COUNT: a job that needs that many.
drives() {
    job "$1" "$2"
    for n in $(seq "$3"); do echo "//T$n DD UNIT=TAPE,DSN=&&T$n"; done
}

@test "reserved devices are kept from others until DEVRELSE" {
    {
        drives FIRST 'NET ID=N,RL=(FREE),DEVPOOL=(ANY,TAPE,1,3480)' 3
        drives FREE 'NET ID=N,HC=2,RL=(LAST),DEVRELSE=YES' 0 && drives LAST 'NET ID=N,HC=2' 0
        drives TWO ' ' 2 && drives ONE ' ' 1
    } | jclparse
    assert_equal "$(drain)" 'FIRST ONE'
    run -0 oper '*I S'
    assert_line 'NETWORK N HAS RESERVED 2 OF POOL TAPE'
    assert_line --partial 'it needs 2 of the TAPE devices, and network N has reserved 2'
    qfmt --check
    oper '*F N,ID=N,J=FREE,D'
    assert_equal "$(drain)" 'FREE TWO'
}

@test "DEVPOOL=NET is a limit too, and goes with its network" {
    { drives BIG 'NET ID=N,DEVPOOL=(NET,TAPE,1)' 2 && drives ALL ' ' 3; } | jclparse
    assert_equal "$(drain)" ''
    run -0 oper '*I J=BIG'
    assert_line --partial '1 of the 1 in its DEVPOOL are free'
    oper '*F N,ID=N,C'
    assert_equal "$(drain)" ALL
}

@test "a DEVPOOL that cannot be had says so in the log" {
    {
        drives A 'NET ID=N,DEVPOOL=(ANY,TAPE,2,3330)' 0 && drives B 'NET ID=N,DEVPOOL=(ANY,TAPE)' 0
        drives C 'NET ID=M,DEVPOOL=(ANY,TAPE,2)' 0
    } | jclparse
    assert_equal "$(drain)" 'A B C'
    run -0 writer --drain
    assert_line --partial 'DEVPOOL RESERVES NO 3330: JES3INIT HAS NO SUCH POOL'
    assert_line --partial 'NETWORK N HAS ITS DEVICES ALREADY'
    assert_line --partial 'IT ASKS FOR 2, AND 1 ARE NOT RESERVED'
    refute grep -q RESERVED < <(oper '*I S')
}
