* Issues SVCs at random. Its registers are random, or small, or point
* to words of the same kinds. It recovers from each abend if it can.
* The PARM is the seed. What matters is that the host survives.
WILD     BEGIN
         L     1,0(,10)
         MVC   SEED,2(1)
         STM   11,13,BASES
         SUBTASK AGAIN
         OPEN  (IN,,OUT,(OUTPUT),WORK,(OUTIN))
         ESTAE RETRIER
AGAIN    BALR  15,0
         USING *,15
         LM    11,13,BASES
         DROP  15
         L     1,ROUNDS
         S     1,=F'1'
         ST    1,ROUNDS
         BNP   DONE
         LA    6,POOL
         LA    7,16
FILL     BAL   9,PICK
         ST    2,0(,6)
         LA    6,4(,6)
         BCT   7,FILL
         BAL   9,RANDOM
         SRL   3,25
         LR    8,3
         BAL   9,PICK
         LR    0,2
         BAL   9,PICK
         LR    1,2
         BAL   9,PICK
         LR    15,2
* These would only end the test: EXIT, WAIT, XCTL, ABEND, STAE.
         LA    2,SKIPPED(8)
         CLI   0(2),0
         BNE   AGAIN
         CH    8,=H'47'
         BNE   ISSUE
         O     0,=X'03000000'          STIMER is not to wait.
ISSUE    EX    8,ANYSVC
         B     AGAIN
DONE     ABEND 1,,STEP
ANYSVC   SVC   0
* Gives R2.
PICK     LR    10,9
         BAL   9,RANDOM
         LR    2,3
         SRL   3,29
         SLL   3,2
         SRL   2,8
         B     *+4(3)
         B     SMALL
         B     POINTER
         B     POINTER
         B     FLAGGED
         B     NEGATED
         B     KNOWN
         B     KNOWN
         L     2,SEED
         BR    10
SMALL    N     2,=F'15'
         BR    10
POINTER  N     2,=F'60'
         LA    2,POOL(2)
         BR    10
NEGATED  N     2,=F'60'
         LA    2,POOL(2)
         LNR   2,2
         BR    10
FLAGGED  N     2,=F'60'
         LA    2,POOL(2)
         ICM   2,8,SEED+1
         BR    10
KNOWN    N     2,=F'28'
         L     2,PLACES(2)
         BR    10
* Gives R3.
RANDOM   L     3,SEED
         M     2,=F'69069'
         AL    3,=F'1'
         ST    3,SEED
         BR    9
         USING RETRIER,15
RETRIER  CLC   5(3,1),=AL3(1)
         BER   14
         L     2,=A(AGAIN)
         SETRP RC=4,RETADDR=(2),FRESDWA=YES
         BR    14
         DROP  15
         LTORG
SEED     DC    F'0'
ROUNDS   DC    F'3000'
BASES    DC    3F'0'
PLACES   DC    A(0,IN,OUT,WORK,NAME,X'FFFFFC',X'E00000')
         DC    X'80',AL3(WORK)
SKIPPED  DC    128X'00'
         ORG   SKIPPED
         DC    X'00010001000000010000000000010000'
         ORG   SKIPPED+60
         DC    X'01'
         ORG
NAME     DC    CL8'AGAIN'
IN       DCB   DDNAME=SYSIN,DSORG=PS,MACRF=GM,EODAD=AGAIN
OUT      DCB   DDNAME=SYSPRINT,DSORG=PS,MACRF=W,RECFM=VBA,LRECL=125,   X
               BLKSIZE=882
WORK     DCB   DDNAME=WORK,DSORG=PS,MACRF=(RP,WP),RECFM=U,BLKSIZE=800
POOL     DC    256F'0'
         LTORG
         IHASDWA
         END
