* ATTACH, DETACH, CHAP, STATUS, WAIT, POST and EXTRACT. The tasks add
* letters to a log, which shows the order in which they ran.
         MACRO
&NAME    LOG   &LETTER
&NAME    L     1,LOGEND
         MVI   0(1),C'&LETTER'
         LA    1,1(,1)
         ST    1,LOGEND
         MEND
TASKS    BEGIN
         SUBTASK WORKER
         SUBTASK SLEEPER
         SUBTASK SPINNER
         SUBTASK POSTER
* At equal priority the parent goes on; a higher subtask runs at once.
         ATTACH EP=WORKER,ECB=ECB
         ST    1,TCB
         LOG   A
         JOIN  TCB,ECB,7
         CHAP  -10
         ATTACH EP=WORKER,ECB=ECB,DPMOD=5,LPMOD=2
         ST    1,TCB
         LOG   B
         L     2,TCB
         EXTRACT ANSWER,(2),FIELDS=(PRI,CMC)
         CLC   ANSWER(8),=AL2(0,253*256+250,0,7)
         ASSERT E
         JOIN  TCB,ECB,7
* Raising a subtask lets it in.
         ATTACH EP=WORKER,ECB=ECB,DPMOD=-5
         ST    1,TCB
         LOG   C
         CHAP  20,TCB
         LOG   D
         JOIN  TCB,ECB,7
* Stops are counted.
         ATTACH EP=WORKER,ECB=ECB
         ST    1,TCB
         STATUS STOP,TCB=TCB
         STATUS STOP
         CHAP  5,TCB
         STATUS START,TCB=TCB
         LOG   E
         STATUS START
         LOG   F
         JOIN  TCB,ECB,7
         STATUS STOP,TCB=TCB
         EXPECT 15,4
         CLC   LOG(10),=C'AWWBCWDEWF'
         ASSERT E
* An end-of-task exit interrupts the parent and leaves its registers.
         ATTACH EP=WORKER,ETXR=ENDED
         LR    5,1
         WAIT  ECB=FIRST
         C     5,TCB
         ASSERT E
         XC    FIRST,FIRST
* A wait for two of three ends with the second, and unmarks the third.
         ATTACH EP=POSTER,ECB=ECB,DPMOD=-1
         ST    1,TCB
         WAIT  2,ECBLIST=LIST
         CLC   FIRST(8),=X'4000000140000002'
         ASSERT E
         TM    THIRD,X'C0'
         ASSERT Z
         POST  FIRST,9                 It stays as it is.
         CLI   FIRST+3,1
         ASSERT E
         WAIT  0,ECB=THIRD
         JOIN  TCB,ECB,0
* Detaching a running subtask abends it.
         ATTACH EP=SLEEPER,ECB=ECB,DPMOD=1
         ST    1,TCB
         DETACH TCB
         EXPECT 15,0
         CLC   ECB,=X'4013E000'
         ASSERT E
         XC    ECB,ECB
         ATTACH EP=SLEEPER,ECB=ECB,DPMOD=1
         ST    1,TCB
         DETACH TCB,STAE=YES
         EXPECT 15,4
         CLC   ECB,=X'4033E000'
         ASSERT E
         XC    ECB,ECB
* Two tasks of one priority take turns, though neither ever waits.
         ATTACH EP=SPINNER,ECB=ECB
         ST    1,TCB
SPIN     CLI   BALL,1
         BNE   SPIN
         MVI   BALL,2
         JOIN  TCB,ECB,0
* Subtasks of which nobody asks to hear vanish: there is no limit.
         LA    5,300
MANY     ATTACH EP=POSTER,DPMOD=1
         EXPECT 15,0
         BCT   5,MANY
         FINISH
WORKER   LOG   W
         LA    15,7
         BR    14
SLEEPER  WAIT  ECB=THIRD
         DC    H'0'
SPINNER  MVI   BALL,1
SPIN2    CLI   BALL,2
         BNE   SPIN2
         SR    15,15
         BR    14
POSTER   LR    9,14
         POST  FIRST,1
         POST  SECOND,2
         SR    15,15
         BR    9
ENDED    LR    9,14
         ST    1,TCB
         DETACH TCB
         POST  FIRST
         SR    5,5
         BR    9
LIST     DC    A(FIRST,SECOND),X'80',AL3(THIRD)
FIRST    DC    F'0'
SECOND   DC    F'0'
THIRD    DC    F'0'
ECB      DC    F'0'
TCB      DC    F'0'
ANSWER   DC    2F'0'
LOGEND   DC    A(LOG)
LOG      DC    CL16' '
BALL     DC    X'00'
         END
