* STAE, ESTAE, STAI and ESTAI, with retry and percolation.
RECOVERY BEGIN
         STM   11,13,BASES
         SUBTASK FAILING
         SUBTASK NESTER
         SUBTASK SLEEPER
         ESTAE 0
         EXPECT 15,12
         STAE  0
         EXPECT 15,8
         STAE  OLDSTYLE,OV
         EXPECT 15,8
* The newest exit passes the abend on, with a new code. The retry drops
* the programs that were called meanwhile, and that exit.
         ESTAE RETRIER,PARAM=AFTER1
         ESTAE PASSER
         LA    5,55
         LINK  EP=NESTER
         DC    H'0'
AFTER1   EXPECT 5,55                   As at the LINK.
         CLC   SEEN+5(3),=AL3(42)
         ASSERT E
         CLC   SEEN+24+4*5(4),=F'99'   As at the abend.
         ASSERT E
         CLC   SEEN+X'58'(8),=CL8'FAILING'
         ASSERT E
         CLC   SEEN+X'71'(3),=X'020001'
         ASSERT E
         CLC   SEEN+X'E8'(3),=X'400410'
         ASSERT E
         L     1,X'21C'
         L     1,0(,1)
         TM    11(1),X'80'             Only one RB is left.
         ASSERT O
* The exit is still in force. An abend in another exit comes to it too.
         ESTAE RETRIER,OV,PARAM=AFTER2
         EXPECT 15,0
         ESTAE FAILING
         ABEND 7
AFTER2   CLC   SEEN+5(3),=X'0C1000'
         ASSERT E
* A service's abend has its reason in R15.
         ESTAE RETRIER,OV,PARAM=AFTER3
         LOAD  EP=NOSUCH
AFTER3   CLC   SEEN+5(3),=X'806000'
         ASSERT E
         CLC   SEEN+24+4*15(4),=F'4'
         ASSERT E
         ESTAE 0
         EXPECT 15,0
         ESTAE 0
         EXPECT 15,12
* A STAE is used up by its retry, whose routine frees 104 bytes.
         STAE  OLDSTYLE,PARAM=AFTER4
         ABEND 8
AFTER4   LM    11,13,BASES
         EXPECT 0,0
         FREEMAIN R,LV=104,A=(1)
         STAE  0
         EXPECT 15,8
* A parent's exit saves a subtask.
         ATTACH EP=NESTER,ECB=ECB,ESTAI=(RETRIER,SAVED)
         ST    1,TCB
         JOIN  TCB,ECB,X'15'
         ATTACH EP=NOSUCH,ECB=ECB,STAI=(OLDSTYLE,SAVED2)
         ST    1,TCB
         JOIN  TCB,ECB,X'16'
* Only an exit with TERM=YES hears of a DETACH, and it cannot retry.
         CHAP  -1
         ATTACH EP=SLEEPER,ECB=ECB,DPMOD=1
         ST    1,TCB
         DETACH TCB
         CLC   ECB,=X'4013E000'
         ASSERT E
         TM    SEEN+X'EB',X'80'
         ASSERT O
         FINISH
SAVED    LA    15,X'15'
         SVC   3
SAVED2   LA    15,X'16'
         BR    14
NESTER   LR    9,14
         LA    5,77
         LINK  EP=FAILING
         BR    9
FAILING  LA    5,99
         DC    H'0'
SLEEPER  ESTAE RETRIER,PARAM=SAVED2,TERM=YES
         ESTAE PASSER
         WAIT  ECB=NEVER
PASSER   SETRP RC=0,COMPCOD=(42,USER)
         SVC   3
RETRIER  MVC   SEEN,0(1)
         L     2,0(,1)
         C     2,RETRIED               Again? Then a test failed.
         BER   14
         ST    2,RETRIED
         SETRP RC=4,RETADDR=(2),RETREGS=YES,FRESDWA=YES
         BR    14
OLDSTYLE L     0,0(,1)
         LA    15,4
         BR    14
BASES    DC    3F'0'
ECB      DC    F'0'
RETRIED  DC    F'0'
NEVER    DC    F'0'
TCB      DC    F'0'
SEEN     DC    XL256'00'
         LTORG
         IHASDWA
         END
