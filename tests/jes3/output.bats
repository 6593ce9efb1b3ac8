#!/usr/bin/env bats
# *I U and *F U.

load helper

@test "output is shown, changed and cancelled" {
    job A 'MAIN CLASS=A' IEBGENER '//SYSPRINT DD SYSOUT=B' '//SYSIN DD DUMMY' '//SYSUT2 DD DUMMY' \
        '//SYSUT1 DD *' CARD | jclparse | initiator
    oper '*F U,J=A,CL=B,NCL=C,ND=RMT1,NH=Y,NP=3'
    run -0 oper '*I U,CL=C'
    assert_output 'JOB00001 A CL=C P=3 D=RMT1 F=STD HELD'
    oper '*F U,J=A,NH=N,ND=LOCAL'
    run -0 oper '*I U,J=A'
    assert_equal "${#lines[@]}" 2
    assert_line 'JOB00001 A CL=C P=3 D=LOCAL F=STD'
    for case in 'J=A:needs either' 'J=A,NH=Y,CANCEL:needs either' 'J=A,NP=16:0 to 15' 'J=A,NH=X:Y or N' \
        'NH=Y:name a job' 'J=A,CL=Z,CANCEL:no such output' 'J=A,NF=X:no operand'; do
        run -1 oper "*F U,${case%:*}"
        assert_output --partial "${case#*:}"
    done
    oper '*F U,J=A,CANCEL'
    run -0 oper '*I U'
    assert_output 'NO OUTPUT WAITS'
}
