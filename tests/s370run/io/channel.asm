* EXCP on a disk and on a tape.
         MACRO
&NAME    RUN   &PROGRAM,&STATUS
.* Runs a channel program. Its completion code and status must be so.
&NAME    LA    1,&PROGRAM
         BAL   9,START
         EXPECT 2,X'&STATUS'
         MEND
CHANNEL  BEGIN
         OPEN  (DISK,(OUTPUT))
         LA    8,DISK
* The second track is formatted before the first.
         L     2,DISK+44
         MVC   SEEK+3(4),38(2)
         MVI   SEEK+6,1
         MVC   COUNT1(4),SEEK+3
         MVC   DATA1,=C'SECOND'
         RUN   FORMAT,7F0C00
         MVI   SEEK+6,0
         MVC   DATA1,=C'FIRST '
         RUN   FORMAT,7F0C00
         RUN   UPDATE,7F0C00
         RUN   READALL,410E00
         CLC   AREA(16),=C'KYNEWER KYSECOND'
         ASSERT E
         RUN   TOOSHORT,410C40
         RUN   READHA,7F0C00
         CLC   AREA+1(4),SEEK+3
         ASSERT E
         RUN   TRACK,7F0C00
         CLC   AREA+4(12),=X'01020006D2E8D5C5E6C5D940'
         ASSERT E
         MVI   SEEK+7,5
         RUN   FORMAT,410E00
         CLI   IOB+3,X'08'
         ASSERT E
         RUN   UNKNOWN,410E00
         RUN   WILD,410C10
         RUN   LOOP,410C20
         XC    SEEK,SEEK
         RUN   FORMAT,420C00
         CLOSE (DISK)
         OPEN  (IN)
         GET   IN
         GET   IN
         CLC   0(6,1),=C'SECOND'
         ASSERT E
         CLOSE (IN)
* A tape: two files, and then back over them.
         OPEN  (TAPE,(OUTPUT))
         LA    8,TAPE
         RUN   WRITE,7F0C00
         RUN   BACK,7F0C00
         CLC   AREA(6),=C'ONETWO'
         ASSERT E
         RUN   READ,410D00
         RUN   BACKWARD,7F0C00
         CLC   AREA(3),=C'TWO'
         ASSERT E
         RUN   REWIND,410E00
         RUN   LAST,7F0C00
         CLOSE (TAPE)
* BSAM reads the first of them backward, and points by block number.
         OPEN  (BLOCKS,(RDBACK))
         READ  BDECB,SB,BLOCKS,AREA+2,3
         CHECK BDECB
         CLC   AREA(3),=C'TWO'
         ASSERT E
         CLOSE (BLOCKS)
         OPEN  (BLOCKS)
         POINT BLOCKS,=F'2'
         READ  FDECB,SF,BLOCKS,AREA,3
         CHECK FDECB
         NOTE  BLOCKS
         EXPECT 1,2
         CLOSE (BLOCKS)
* CNTRL moves a tape within its data set, and a printer's paper.
         OPEN  (MOVED,,PRINT,(OUTPUT))
         CNTRL MOVED,FSR,5
         EXPECT 15,3
         CNTRL MOVED,BSR,1
         READ  MDECB,SF,MOVED,AREA,3
         CHECK MDECB
         PUT   PRINT,WORDS
         CNTRL PRINT,SP,2
         PUT   PRINT,AREA
         FINISH
START    ST    1,IOB+16
         ST    8,IOB+20
         EXCP  IOB
         WAIT  ECB=ECB
         SR    2,2
         ICM   2,4,ECB
         ICM   2,3,IOB+12
         BR    9
         LTORG
FORMAT   CCW   X'31',SEEK+3,X'40',5
         CCW   X'08',*-8,0,0
         CCW   X'1D',COUNT1,X'80',8
         CCW   0,KEY1,0,8
UPDATE   CCW   X'23',AREA,X'40',1
         CCW   X'29',KEY1,X'40',2
         CCW   X'08',*-8,0,0
         CCW   X'05',NEWER,0,6
READALL  CCW   X'8E',AREA,X'40',8
         CCW   X'92',AREA+20,X'40',8
         CCW   X'0E',AREA+8,X'40',8
         CCW   X'86',AREA+20,0,8
TOOSHORT CCW   X'1E',AREA,0,10
READHA   CCW   X'1A',AREA,X'40',5
         CCW   X'16',AREA+8,0,16
TRACK    CCW   X'07',SEEK+1,X'40',6
         CCW   X'5E',AREA,X'20',40
UNKNOWN  CCW   X'63',AREA,0,16
WILD     CCW   X'06',16,0,6
LOOP     CCW   X'08',LOOP,0,1
WRITE    CCW   X'01',WORDS,X'40',3
         CCW   X'01',WORDS+3,X'40',3
         CCW   X'1F',0,X'60',1
         CCW   X'01',WORDS,0,6
BACK     CCW   X'2F',0,X'60',1
         CCW   X'27',0,X'60',1
         CCW   X'27',0,X'60',1
         CCW   X'02',AREA,X'40',3
         CCW   X'02',AREA+3,0,3
READ     CCW   X'02',AREA,X'20',3
BACKWARD CCW   X'2F',0,X'60',1
         CCW   X'0C',AREA+2,0,3
REWIND   CCW   X'07',0,X'60',1
         CCW   X'27',0,X'20',1
LAST     CCW   X'3F',0,X'60',1
         CCW   X'37',0,X'20',1
ECB      DC    F'0'
IOB      DC    X'42000000',A(ECB),6F'0'
SEEK     DC    XL8'00'
COUNT1   DC    XL4'00',X'01',AL1(2),AL2(6)
KEY1     DC    C'KY'
DATA1    DS    CL6
NEWER    DC    C'NEWER '
WORDS    DC    C'ONETWO'
AREA     DS    CL40
DISK     DCB   DDNAME=WORK,MACRF=E,DEVD=DA
TAPE     DCB   DDNAME=TAPE,MACRF=E,DEVD=TA
IN       DCB   DDNAME=WORK,DSORG=PS,MACRF=GL,RECFM=U,BLKSIZE=10
BLOCKS   DCB   DDNAME=TAPE,DSORG=PS,MACRF=RP,RECFM=U,BLKSIZE=10
MOVED    DCB   DDNAME=TAPE,DSORG=PS,MACRF=RC,RECFM=U,BLKSIZE=10
PRINT    DCB   DDNAME=PRINT,DSORG=PS,MACRF=PMC,RECFM=F,BLKSIZE=3
         END
