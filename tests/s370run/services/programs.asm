* LINK, XCTL, LOAD, DELETE, IDENTIFY and SYNCH. Each of ONCE,
* SERIAL and its alias TWIN counts the entries to its copy.
PROGRAMS BEGIN
         SR    1,1
         LINK  EP=SERIAL
         SR    1,1
         LINK  EP=SERIAL
         EXPECT 15,1                   Nothing kept it in storage.
         LOAD  EP=SERIAL
         LR    5,0
         SR    1,1
         LINK  EP=SERIAL
         SR    1,1
         LINK  EP=TWIN
         EXPECT 15,2
         LOAD  EP=SERIAL
         CR    0,5
         ASSERT E
         DELETE EP=SERIAL
         EXPECT 15,0
* A second task waits until the first has left the module.
         CHAP  -1
         ATTACH EP=SERIAL,PARAM=(GOON),ECB=ECB,DPMOD=1
         ST    1,TCB
         SR    1,1
         ATTACH EP=SERIAL,ECB=ECB2,DPMOD=1
         ST    1,TCB2
         TM    ECB2,X'40'
         ASSERT Z
         POST  GOON
         JOIN  TCB,ECB,3
         JOIN  TCB2,ECB2,4
         DELETE EP=SERIAL
         DELETE EP=SERIAL
         EXPECT 15,4
* A copy that is not reusable is entered only once.
         LOAD  EP=ONCE
         SR    1,1
         LINK  EP=ONCE
         SR    1,1
         LINK  EP=ONCE
         EXPECT 15,1
* XCTL returns to whoever linked.
         LINK  EP=PASSER
         EXPECT 15,1
* With ERRET a missing program is no abend.
         LOAD  EP=NOSUCH,ERRET=MISSING
         DC    H'0'
MISSING  EXPECT 1,X'806'
         EXPECT 15,4
         LINK  EP=NOSUCH,ERRET=MISSING2
         DC    H'0'
MISSING2 EXPECT 1,X'806'
* IDENTIFY.
         SUBTASK INNER
         EXPECT 15,0
         SUBTASK INNER
         EXPECT 15,4
         IDENTIFY EP=ONCE,ENTRY=INNER
         EXPECT 15,8
         IDENTIFY EP=NOWHERE,ENTRY=0
         EXPECT 15,12
         IDENTIFY EP=INNER,ENTRY=MISSING
         EXPECT 15,20
         SYNCH INNER
         EXPECT 15,42
* A loader registers what it has built in subpool 0.
         SR    0,0
         LA    1,BUILT
         SVC   41
         EXPECT 15,32
         GETMAIN R,LV=8
         MVC   0(8,1),INNER
         ST    1,BUILT
         ST    1,BUILT+24
         SR    0,0
         LA    1,BUILT
         SVC   41
         EXPECT 15,0
         LINK  EP=BUILT
         EXPECT 15,42
         FINISH
         DS    0D
INNER    LA    15,42
         BR    14
BUILT    DC    A(INNER),CL8'BUILT',A(16,1),X'80',AL3(8),A(INNER)
GOON     DC    F'0'
ECB      DC    F'0'
TCB      DC    F'0'
ECB2     DC    F'0'
TCB2     DC    F'0'
         END
