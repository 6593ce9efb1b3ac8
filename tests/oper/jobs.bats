#!/usr/bin/env bats
# The commands about jobs, queues and output.
# shellcheck disable=SC2154 # in_background sets $started and $background

load ../helper
load console

@test "HOLD, RELEASE and RESET, by name and by number" {
    { trivial ONE && trivial TWO && trivial J1; } | jclparse
    says 'h one' 'JOB00001 ONE HELD'
    refuses 'HOLD ONE' 'is HELD already'
    says 'H J1' 'JOB00003 J1 HELD'
    says 'E JOB00001,PRTY=9,CLASS=C this is a comment' 'JOB RESET'
    says 'D 1' 'HELD        CLASS=C PRTY=9'
    says 'RELEASE ONE' RELEASED
    refuses 'A TWO' 'is QUEUED, not HELD'
    says 'RESET TWO,12' 'JOB RESET'
    refuses 'E TWO,PRTY=16' 'from 0 to 15'
    refuses 'E TWO' 'needs PRTY= or CLASS='
    refuses 'H NOSUCH' 'job NOSUCH not found'
    assert_equal "$(initiator --drain | cut -f2 | xargs)" 'TWO ONE'
}

@test "HOLD Q and RELEASE Q stop and start selection" {
    { trivial INA CLASS=A && trivial INB CLASS=B; } | jclparse
    says 'H Q' 'ALL INPUT QUEUES HELD'
    says 'D Q' 'A=1(HELD) B=1(HELD), ALL HELD'
    assert_equal "$(initiator --drain)" ''
    says 'A Q=(B,C)' 'INPUT QUEUES BC RELEASED'
    says 'D INA' 'ITS QUEUE IS HELD'
    assert_equal "$(initiator --drain | cut -f2)" INB
    says 'H OUT=A' 'OUTPUT QUEUES A HELD'
    assert_equal "$(writer --drain)" ''
    says 'D Q=A' 'OUTPUT A=1(HELD)'
    says 'D N=A' INA
    refute_output --partial INB
    says 'D N' 'OUTPUT A'
}

@test "CANCEL of a waiting job, of its output, and of a running one" {
    { echo '//DONE JOB' && prints A SYSOUT=C gone; } | finish
    { trivial TWIN && trivial TWIN && waiting RUNS; } | jclparse
    says 'C TWIN' 'JOB00002 TWIN CANCEL COMMAND ACCEPTED'
    refuses 'C TWIN,IN=B' 'is in class A'
    says 'C TWIN,IN' JOB00003
    refuses 'C DONE' 'has ended, CC 0000'
    says 'C DONE,OUT=C' ACCEPTED
    refuses 'C DONE,OUT=C' 'no such output'
    says 'CANCEL DONE,ALL' ACCEPTED
    in_background initiator --drain >/dev/null 2>&1
    eventually is 'RUNS RUNNING'
    says 'D A' 'STEP 1 OF 1 STAY PGM=WAIT'
    refuses 'C RUNS,IN' 'is RUNNING'
    refuses 'H RUNS' 'is RUNNING'
    says 'C RUNS,DUMP' ACCEPTED
    wait "$started"
    assert_equal "$(states)" 'TWIN CANCELED;TWIN CANCELED;RUNS CANCELED;'
    run -122 writer 2 4
    assert_line 'IEE301I TWIN CANCEL COMMAND ACCEPTED'
    assert_line --partial 'ABEND S122'
}

@test "ROUTE, WRITER and the OUT forms change output" {
    { echo '//OUT1 JOB' && prints A SYSOUT=C one && prints B SYSOUT=C two &&
        prints C SYSOUT=D,HOLD=YES three; } | finish
    says 'A OUT1' 'OUTPUT RELEASED'
    says 'ROUTE OUT1,OUT=D,DEST=alice,CLASS=E' ROUTED
    says 'E OUT1,OUT=C,CLASS=F,PRTY=3' RESET
    says 'H OUT1,OUT=A' 'OUTPUT HELD'
    says 'D OUT1' 'OUTPUT A (HELD),F,E TO ALICE'
    says 'WTR OUT1,FSP=DS,REPEAT=1' CHANGED
    assert_equal "$(writer --drain --keep --classes F | tr -d '\f' | xargs)" 'two two'
    says 'WRITER OUT1,BSP=DS,HOLD' CHANGED
    says 'RO OUT1,HOLD=NO,DEST=LOCAL' ROUTED
    assert_equal "$(writer --drain --classes FE --dest LOCAL | tr -d '\f' | xargs)" 'one two two three three'
    refuses 'WTR OUT1,FSP=3' 'not supported'
    refuses 'WTR OUT1,BSP=JOB,NOW' "no operand 'NOW'"
    refuses 'ROUTE OUT1' 'needs DEST='
}

@test "REPLY answers a request, here a writer's for other forms" {
    { echo '//FORMS JOB' && prints A 'SYSOUT=(A,,CHEQ)' cheque; } | finish
    says 'D R' 'NO OUTSTANDING REQUESTS'
    in_background writer --drain --pause forms >listing 2>/dev/null
    eventually logged 'CHANGE FORM'
    says 'D R' '*00 JOB00001 IEF383A WTR, CHANGE FORM TO CHEQ'
    refute grep -qx cheque listing
    refuses 'R 1,U' 'no request 01 is open'
    says "R 00,'It''s on, go'" "REPLY TO 00 IS;It's on, go"
    wait "$started"
    grep -qx cheque listing
}

@test "commands come from standard input and from a job stream, and mistakes are refused" {
    trivial ONE | jclparse
    run -1 oper <<<$'D T\n\nNOSUCH\nH ONE'
    assert_line --regexp '^IEE136I TIME=[0-9.]{8} DATE=[0-9]{2}\.[0-9]{3}$'
    assert_line --partial '<stdin>:3: error: IEE305I NOSUCH is not a command'
    jclparse <<<'// RELEASE ONE'
    is 'ONE QUEUED'
    run -0 oper d one
    refuses "L 'open" 'not closed'
    refuses 'H Q=(A' 'do not balance'
    refuses 'H Q=?' 'not a class'
    refuses $'D \e[2J' 'control character'
    refuses "D $(printf %2000s A)" 'may have 1024 bytes'
    for options in --unknown '--top --log' '--route 1' '--log --route 17' '--top D'; do
        # shellcheck disable=SC2086
        run -2 oper $options
    done
    run -0 oper --help
    assert_line --partial 'CANCEL|C'
}

@test "what concerns only hardware says that it has no effect" {
    run -0 oper <<'END'
CONTROL E,1
K
DUMP COMM=(WHY)
MODE STATUS
MSGRT D=A,L=01
QUIESCE
SWAP 180,181
SET DATE=26.001
T CLOCK=12.00.00
D SQA
D M
D CONSOLES
D PFK
D C,K
D USER
MN DSNAME
MN SPACE
MN A
PM SESS
V PATH(180),OFFLINE
V CPU(1),OFFLINE
V 01F,CONSOLE
V 01F,MSTCONS
V 00E,HARDCPY
V 00E,OFFLINE
END
    assert_equal "$(grep -c 'HAS NO EFFECT HERE: ' <<<"$output")" 25
    refuses 'SET Q=(191,F)' 'only at IPL'
}
