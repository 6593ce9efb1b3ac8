* QSAM: each mode and format, the fields that programs use, and pools.
QUEUED   BEGIN
* Locate mode. Moving DCBRECAD back takes the last record away.
         OPEN  (FOUT,(OUTPUT))
         LA    5,3
FLOOP    PUT   FOUT
         ST    5,0(,1)
         BCT   5,FLOOP
         PUT   FOUT
         L     2,FOUT+76
         SH    2,FOUT+82
         ST    2,FOUT+76
         CLOSE (FOUT)
         FREEPOOL FOUT
* The label fills an empty DCB, and CLOSE empties it again.
         OPEN  (IN,,COPY,(OUTPUT))
         CLC   IN+62(2),=H'8'
         ASSERT E
         SR    5,5
         LA    9,FDONE
FREAD    GET   IN
         A     5,0(,1)
         PUTX  COPY,IN
         B     FREAD
FDONE    EXPECT 5,6
         CLOSE (IN,,COPY)
         CLC   IN+62(2),=H'0'
         ASSERT E
* Undefined records take their length from DCBLRECL, and give it back.
         OPEN  (UOUT,(OUTPUT))
         PUT   UOUT
         MVC   0(3,1),=C'ABC'
         MVC   UOUT+82(2),=H'3'
         CLOSE (UOUT)
         OPEN  (IN)
         GET   IN
         CLC   IN+82(2),=H'3'
         ASSERT E
         CLC   0(3,1),=C'ABC'
         ASSERT E
         CLOSE (IN)
* Locate mode starts a variable block when DCBLRECL would not fit.
         OPEN  (VOUT,(OUTPUT))
         LA    5,3
VLOOP    PUT   VOUT
         MVC   0(6,1),=X'00060000C1C2'
         BCT   5,VLOOP
         CLOSE (VOUT)
         OPEN  (IN)
         GET   IN
         RELSE IN
         GET   IN
         LA    9,VDONE
         GET   IN
         EX    0,*
VDONE    CLOSE (IN)
* Spanned records: whole in a record area, in segments, and as data.
         OPEN  (SOUT,(OUTPUT))
         PUT   SOUT
         MVC   0(34,1),LONG
         CLOSE (SOUT)
         FREEPOOL SOUT
         OPEN  (IN)
         GET   IN
         CLC   0(4,1),=X'00100100'
         ASSERT E
         CLOSE (IN)
         OPEN  (SIN)
         GET   SIN
         CLC   0(34,1),LONG
         ASSERT E
         CLOSE (SIN)
         OPEN  (SEGOUT,(OUTPUT))
         PUT   SEGOUT
         EXPECT 0,16
         MVC   0(6,1),=X'00060100C1C2'
         PUT   SEGOUT
         MVC   0(5,1),=X'00050200C3'
         CLOSE (SEGOUT)
         OPEN  (DIN)
         GET   DIN,AREA
         CLC   AREA(3),=C'ABC'
         ASSERT E
         CLC   DIN+90(2),=H'3'
         ASSERT E
         CLOSE (DIN)
* The modules that IBM's GETPOOL, BUILD and BUILDRCD macros link to.
         MVC   POOLED+22(4),=H'3,40'
         LA    1,POOLED
         LCR   1,1
         LINK  EP=IECQBFG1
         GETBUF POOLED,(2)
         GETBUF POOLED,(3)
         SR    3,2
         EXPECT 3,40
         FREEPOOL POOLED
         MVC   POOLED+21(3),=AL3(POOL)
         MVC   POOL(4),=H'2,24'
         LA    1,POOL
         LINK  EP=IECBBFB1
         L     2,POOL
         EXPECT 2,POOL+8
         LA    1,RCDLIST
         LINK  EP=IGG019B0
         OPEN  (POOLED)
         GET   POOLED
         CLC   0(7,1),=X'00070000C1C2C3'
         ASSERT E
         CLOSE (POOLED)
* A block of the wrong length goes to SYNAD, and EROPT skips it.
         OPEN  (UOUT,(OUTPUT))
         PUT   UOUT
         MVC   UOUT+82(2),=H'3'
         PUT   UOUT
         MVC   0(4,1),=C'GOOD'
         MVC   UOUT+82(2),=H'4'
         CLOSE (UOUT)
         OPEN  (STRICT)
         GET   STRICT,AREA
         CLC   AREA(4),=C'GOOD'
         ASSERT E
         CLC   MESSAGE+74(31),=C',WORK    ,GET   ,WRNG.LEN.RECORD'
         ASSERT E
         CLOSE (STRICT)
* FEOV on input leaves the rest of a data set unread.
         OPEN  (IN)
         LA    9,ENDED
         FEOV  IN
         EX    0,*
ENDED    CLOSE (IN)
         FINISH
ATEND    BR    9
SYNAD    LR    8,14
         SYNADAF ACSMETH=QSAM
         MVC   MESSAGE,0(1)
         SYNADRLS
         BR    8
         LTORG
LONG     DC    H'34,0',CL30'THIRTY BYTES IN THREE SEGMENTS'
AREA     DS    CL40
MESSAGE  DS    CL128
RCDLIST  DC    A(POOL),H'2,24',A(RECORD),X'80',AL3(80)
POOL     DS    8D
RECORD   DS    10D
IN       DCB   DDNAME=WORK,DSORG=PS,MACRF=GL,EODAD=ATEND
FOUT     DCB   DDNAME=WORK,DSORG=PS,MACRF=PL,RECFM=FB,LRECL=4,BLKSIZE=8
COPY     DCB   DDNAME=COPY,DSORG=PS,MACRF=PM,RECFM=F,BLKSIZE=4
UOUT     DCB   DDNAME=WORK,DSORG=PS,MACRF=PL,RECFM=U,BLKSIZE=20
VOUT     DCB   DDNAME=WORK,DSORG=PS,MACRF=PL,RECFM=VB,LRECL=10,        X
               BLKSIZE=20
SOUT     DCB   DDNAME=WORK,DSORG=PS,MACRF=PL,RECFM=VBS,LRECL=40,       X
               BLKSIZE=20,BFTEK=A
SEGOUT   DCB   DDNAME=WORK,DSORG=PS,MACRF=PL,RECFM=VBS,BLKSIZE=20
SIN      DCB   DDNAME=WORK,DSORG=PS,MACRF=GL,BFTEK=A
DIN      DCB   DDNAME=WORK,DSORG=PS,MACRF=GD
POOLED   DCB   DDNAME=WORK,DSORG=PS,MACRF=GL,BUFCB=POOL
STRICT   DCB   DDNAME=WORK,DSORG=PS,MACRF=GM,RECFM=F,LRECL=4,          X
               BLKSIZE=4,SYNAD=SYNAD,EROPT=SKP
         END
