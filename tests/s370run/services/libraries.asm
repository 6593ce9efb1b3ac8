* Where programs are sought. PRIVATE is a DD for a library that has
* ONCE, and STEPLIB one that has PASSER.
LIBS     BEGIN
         LOAD  EP=ONCE,ERRET=ABSENT
         DC    H'0'
ABSENT   OPEN  (PRIVATE)
         SR    1,1
         LINK  EP=ONCE,DCB=PRIVATE
         EXPECT 15,1
         BLDL  PRIVATE,LIST
         EXPECT 15,0
         LOAD  DE=ENTRY,DCB=PRIVATE
         DELETE EP=ONCE
         EXPECT 15,0
* A task library serves all that the subtask asks for.
         ATTACH EP=PASSER,TASKLIB=PRIVATE,ECB=ECB
         ST    1,TCB
         JOIN  TCB,ECB,1
         MVC   ENTRY(8),=CL8'PASSER'
         BLDL  0,LIST
         EXPECT 15,0
         CLI   ENTRY+12,2              It is in the job's library.
         ASSERT E
         FINISH
ECB      DC    F'0'
TCB      DC    F'0'
LIST     DC    H'1,58'
ENTRY    DC    CL58'ONCE'
PRIVATE  DCB   DDNAME=PRIVATE,DSORG=PO,MACRF=R
         END
