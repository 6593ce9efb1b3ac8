* Copies and numbers its cards, to a data set and to the printer, in a
* program that it has linked to. It takes a checkpoint after each third
* card. At the eighth it stops, unless it has been restarted: with a
* PARM it waits to be killed, and otherwise it abends.
MAIN     BEGIN
         OPEN  (IN,,OUT,(OUTPUT),PRINT,(OUTPUT),WORK,(OUTIN))
         SUBTASK COPY
         LOAD  EP=IEFBR14
         ST    0,NATIVE
         GETMAIN R,LV=8000,SP=3
         LR    7,1
         ZAP   0(4,7),=P'0'
         LD    2,=D'1.5'
         SPIE  STEPPER,(1)
         LINK  EP=COPY
         CD    2,=D'1.5'
         ASSERT E
         DC    H'0'                    The SPIE exit is still in force.
         L     15,NATIVE
         SR    1,1
         BALR  14,15
         DELETE EP=IEFBR14
         EXPECT 15,0
         FREEMAIN R,LV=8000,A=(7),SP=3
         CLOSE (WORK,REREAD),TYPE=T
NEXT     READ  RDECB,SF,WORK,CARD
         CHECK RDECB
         PUT   PRINT,CARD
         B     NEXT
DONE     CLOSE (IN,,OUT,,PRINT,,WORK)
         FINISH
STEPPER  BR    14
COPY     LR    9,14
         ESTAE STEPPER
         LA    5,3
LOOP     GET   IN,CARD
         AP    0(4,7),=P'1'
         UNPK  CARD+8(2),0(4,7)
         OI    CARD+9,X'F0'
         PUT   OUT,CARD
         PUT   PRINT,CARD
         WRITE WDECB,SF,WORK,CARD
         CHECK WDECB
         CP    0(4,7),=P'8'
         BNE   GOON
         CLI   AGAIN,0
         BNE   GOON
         L     1,0(,10)
         CLI   1(1),0
         BNE   STALL
         ABEND 99
STALL    STIMER WAIT,BINTVL=MINUTE
GOON     BCT   5,LOOP
         LA    5,3
         CHKPT CHECKS,NAME,'S'
         LTR   15,15
         BZ    LOOP
         EXPECT 15,4
         MVI   AGAIN,1
         B     LOOP
COPIED   ESTAE 0
         EXPECT 15,0
         BR    9
MINUTE   DC    F'6000'
NATIVE   DC    F'0'
NAME     DC    CL8' '
AGAIN    DC    X'00'
CARD     DC    CL80' '
IN       DCB   DDNAME=IN,DSORG=PS,MACRF=GM,EODAD=COPIED
OUT      DCB   DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=FB,LRECL=80,         X
               BLKSIZE=320
PRINT    DCB   DDNAME=PRINT,DSORG=PS,MACRF=PM,RECFM=F,BLKSIZE=80
WORK     DCB   DDNAME=WORK,DSORG=PS,MACRF=(RP,WP),RECFM=F,BLKSIZE=80,  X
               EODAD=DONE
CHECKS   DCB   DDNAME=CHECKS,DSORG=PS,MACRF=W,RECFM=U
         END
