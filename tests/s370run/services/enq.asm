* ENQ, RESERVE and DEQ between two tasks.
         MACRO
         CODEIS &CODE
         LTR   15,15
         BZ    *+12
         L     15,0(,15)
         N     15,=F'255'
         EXPECT 15,&CODE
         MEND
ENQ      BEGIN
         DEQ   (Q,A,1,STEP),RET=HAVE
         CODEIS 8
         ENQ   (Q,A,E,1,STEP),RET=CHNG
         CODEIS 8
         ENQ   (Q,A,S,1,STEP),RET=USE
         CODEIS 0
         ENQ   (Q,COUNTED,E,0,STEP),RET=HAVE
         CODEIS 8
* Another scope is another resource.
         ENQ   (Q,A,E,1,SYSTEM),RET=HAVE
         CODEIS 0
         RESERVE (Q,A,E,1,SYSTEMS),UCB=TCB,RET=HAVE
         CODEIS 0
         DEQ   (Q,A,1,SYSTEMS,Q,A,1,SYSTEM),RET=HAVE
         CODEIS 0
         CHAP  -1
         SUBTASK RIVAL
         ATTACH EP=RIVAL,ECB=ECB,DPMOD=1
         ST    1,TCB
         ENQ   (Q,A,E,1,STEP),RET=CHNG
         CODEIS 4
         ENQ   (Q,B,S,1,STEP),RET=TEST
         CODEIS 4
         ENQ   (Q,B,S,1,STEP),RET=USE
         CODEIS 4
         ENQ   (Q,C,E,1,STEP),ECB=GRANTED
         CODEIS 4
         ENQ   (Q,C,E,1,STEP),RET=HAVE
         CODEIS 20
* The rival ends without DEQ, which releases what it holds.
         CHAP  -5,TCB
         POST  GOON
         ENQ   (Q,B,E,1,STEP)
         WAIT  ECB=GRANTED
         JOIN  TCB,ECB,0
         ENQ   (Q,A,E,1,STEP),RET=CHNG
         CODEIS 0
         FINISH
RIVAL    LR    9,14
         ENQ   (Q,A,S,1,STEP,Q,B,E,1,STEP,Q,C,E,1,STEP)
         WAIT  ECB=GOON
         SR    15,15
         BR    9
GOON     DC    F'0'
GRANTED  DC    F'0'
ECB      DC    F'0'
TCB      DC    F'0'
Q        DC    CL8'TESTING'
COUNTED  DC    AL1(1)
A        DC    C'A'
B        DC    C'B'
C        DC    C'C'
         END
