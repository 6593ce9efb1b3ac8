* What a program finds by following pointers from low storage.
BLOCKS   BEGIN
         L     2,CVTPTR
         USING CVTMAP,2
         TM    CVTDCB,X'13'
         ASSERT O
         CLC   X'50'(4,2),=X'0A0307FE'
         ASSERT E
         L     1,CVTTCBP
         L     3,4(,1)
         C     3,PSATOLD-PSA
         ASSERT E
         L     4,12(,1)
         USING ASCB,4
         CLC   ASCBASCB,=C'ASCB'
         ASSERT E
         L     1,ASCBJBNI
         CLC   0(8,1),=CL8'S370RUN'
         ASSERT E
         L     1,ASCBASXB
         C     3,ASXBFTCB-ASXB(,1)
         ASSERT E
         USING TCB,3
         C     3,TCBJSTCB
         ASSERT E
         CLC   TCBFSA+1(3),5(13)
         ASSERT E
         L     1,TCBJSCB
         CLC   JSCBPGMN-IEZJSCB(8,1),=CL8'BLOCKS'
         ASSERT E
         L     1,TCBRBP
         L     5,RBCDE-RBBASIC(,1)
         USING CDENTRY,5
         CLC   CDNAME,=CL8'BLOCKS'
         ASSERT E
         C     12,CDENTPT
         ASSERT E
         L     1,CDXLMJP
         C     12,XTLMSBAA-XTLST(,1)
         ASSERT E
         LOAD  EP=BLOCKS
         L     1,TCBLLS
         CLC   LLECOUNT-LLE(2,1),=H'1'
         ASSERT E
         EXTRACT ANSWER,FIELDS=(GRS,TIOT,COMM,TSO,ASID)
         LM    5,9,ANSWER
         SR    5,3
         EXPECT 5,TCBGRS-TCB
         C     6,TCBTIO
         ASSERT E
         CLI   0(8),0                  This is not TSO.
         ASSERT E
         CH    9,ASCBASID
         ASSERT E
         QEDIT ORIGIN=4(,7),CIBCTR=1
         EXPECT 15,0
         TPUT  ANSWER,4
         EXPECT 15,20
         TESTAUTH FCTN=1
         EXPECT 15,4
         SVC   130                     RACHECK
         EXPECT 15,4
* The routines that search for a module.
         LM    0,1,=CL8'BLOCKS'
         L     15,X'160'(,2)           CVTLPDSR
         BALR  14,15
         EX    0,*
         LR    7,11
         LA    8,TCBJPQ
         LA    9,=CL8'BLOCKS'
         L     15,X'B8'(,2)            CVTQCDSR
         BALR  14,15
         B     *+8
         EX    0,*
         CLC   8(8,11),0(9)
         LR    11,7
         ASSERT E
* Authority by SVC 244.
         LA    1,1
         SVC   244
         SVC   83                      SMFWTM
         EXPECT 15,16
         SR    1,1
         SVC   244
         TESTAUTH FCTN=1
         EXPECT 15,4
         FINISH
ANSWER   DC    5F'0'
         LTORG
         CVT   DSECT=YES
         IHAPSA
         IHAASCB
         IHAASXB
         IKJTCB
         IEZJSCB
         IHARB
         IHACDE
         IHAXTLST
         IHALLE
         END
