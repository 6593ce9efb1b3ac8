* EVENTS lists ECBs in the order in which they complete.
EVENTS   BEGIN
         EVENTS ENTRIES=3
         LR    5,1
         LA    6,ONE
         EVENTS TABLE=(5),ECB=(6)
         LA    6,TWO
         EVENTS TABLE=(5),ECB=(6)
         EVENTS TABLE=(5),WAIT=NO
         EXPECT 1,0
         SUBTASK POSTER
         ATTACH EP=POSTER
         EVENTS TABLE=(5),WAIT=YES
         LR    6,1
         CLC   1(3,6),=AL3(TWO)
         ASSERT E
         POST  ONE
         CLI   0(6),0
         ASSERT E
         EVENTS TABLE=(5),WAIT=NO,LAST=(6)
         CLI   0(1),X'80'
         ASSERT E
         CLC   1(3,1),=AL3(ONE)
         ASSERT E
         EVENTS ENTRIES=DEL,TABLE=(5)
         CHAP  -1
         FINISH
POSTER   LR    9,14
         POST  TWO
         BR    9
ONE      DC    F'0'
TWO      DC    F'0'
         END
