* TIME, STIMER and TTIMER. The clock starts at 2001-02-03 04:05:06 UTC.
* No test here fails because the machine is slow.
TIMERS   BEGIN
         TIME  DEC
         EXPECT 1,X'0101034F'
         SRL   0,16
         EXPECT 0,X'0405'
         L     2,16
         C     1,X'38'(,2)             CVTDATE
         ASSERT E
         TIME  BIN
         SRDL  0,32
         D     0,=F'6000'
         EXPECT 1,245
         TIME  TU
         SRDL  0,32
         D     0,=A(38400*60)
         EXPECT 1,245
         TIME  MIC,BEFORE
         EXPECT 0,0
         LM    0,1,BEFORE
         SRDL  0,12
         D     0,=F'60000000'
         EXPECT 1,245
         SR    2,2
         TIME  MIC,(2)
         EXPECT 15,4
* Each form of interval lasts at least its 10 ms.
         TIME  STCK,BEFORE
         STIMER WAIT,BINTVL=ONE
         STIMER WAIT,TUINTVL=UNITS
         STIMER WAIT,DINTVL=DIGITS
         STIMER WAIT,MICVL=MICROS
         STIMER WAIT,TOD=DIGITS        That time has passed.
         STCK  AFTER
         LM    2,3,AFTER
         LM    4,5,BEFORE
         SRDL  2,12
         SRDL  4,12
         SLR   3,5
         C     3,=F'40000'
         ASSERT NL
* An exit interrupts a wait, and a loop.
         STIMER REAL,EXIT,BINTVL=ONE
         WAIT  ECB=ECB
         XC    ECB,ECB
         STIMER TASK,EXIT,TUINTVL=UNITS
         LA    5,5
LOOP     TM    ECB,X'40'
         BZ    LOOP
         EXPECT 5,5
         TTIMER
         EXPECT 0,0
* Task time stands still in a wait.
         XC    ECB,ECB
         SUBTASK NAPPER
         STIMER TASK,EXIT,BINTVL=HOUR
         ATTACH EP=NAPPER,ECB=DONE
         ST    1,TCB
         JOIN  TCB,DONE,0
         TTIMER ,MIC,AFTER
         CLC   AFTER(4),=X'00000D68'  Just under an hour.
         ASSERT H
         TTIMER CANCEL
         C     0,=A(38400*3600-3800)
         ASSERT H
         TTIMER
         EXPECT 0,0
         FINISH
NAPPER   LR    9,14
         STIMER WAIT,BINTVL=TEN
         BR    9
EXIT     LR    9,14
         POST  ECB
         SR    5,5
         BR    9
BEFORE   DC    D'0'
AFTER    DC    D'0'
MICROS   DC    FL8'40960000'
DIGITS   DC    C'00000001'
ONE      DC    F'1'
TEN      DC    F'10'
UNITS    DC    F'384'
HOUR     DC    F'360000'
ECB      DC    F'0'
DONE     DC    F'0'
TCB      DC    F'0'
         END
