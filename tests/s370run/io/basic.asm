* BSAM: tracks and addresses, update in place, and what devices say.
BASIC    BEGIN
* Two blocks of 9000 bytes fill a track.
         GETMAIN R,LV=9000
         LR    7,1
         OPEN  (FILE,(OUTIN))
         LA    5,5
WRITING  ST    5,0(,7)
         WRITE WDECB,SF,FILE,(7)
         CHECK WDECB
         BCT   5,WRITING
         NOTE  FILE
         EXPECT 1,X'00020100'
         LH    2,FILE+18
         EXPECT 2,19254-9185
         L     2,FILE+12
         CLC   4(2,2),=H'19254'
         ASSERT E
* A program may work a TTR out, or put a disk address in DCBFDAD.
         POINT FILE,=X'00010200'
         BAL   9,READ
         EXPECT 2,2
         L     0,=X'00000100'
         L     1,FILE+44
         LA    2,FILE+5
         L     15,16
         L     15,28(,15)
         BALR  14,15
         BAL   9,READ
         EXPECT 2,4
         L     1,FILE+44
         LA    2,FILE+5
         L     15,16
         L     15,32(,15)
         BALR  14,15
         EXPECT 0,X'00000200'
* Another DCB sees what has been written so far.
         OPEN  (UPDATE,(UPDAT))
         READ  UDECB,SF,UPDATE,(7)
         CHECK UDECB
         CLC   0(4,7),=F'5'
         ASSERT E
         CLOSE (FILE)
         MVC   0(4,7),=F'55'
         WRITE UDECB,SF,MF=E
         CHECK UDECB
         CLOSE (UPDATE)
* A write after BSP becomes the end of the data set.
         OPEN  (FILE,(INOUT))
         BSP   FILE
         EXPECT 15,4
         BAL   9,READ
         EXPECT 2,55
         BAL   9,READ
         BSP   FILE
         WRITE WDECB,SF,MF=E
         CHECK WDECB
         CLOSE (FILE,LEAVE),TYPE=T
         LA    8,PASTEND
         BAL   9,READ
         EX    0,*
PASTEND  BSP   FILE
         BSP   FILE
         BAL   9,READ
         EXPECT 2,4
         CLOSE (FILE)
* A short block is an error unless the format says blocked.
         OPEN  (SHORT)
         SR    6,6
         READ  SDECB,SF,SHORT,(7)
         CHECK SDECB
         EXPECT 6,160
         CLOSE (SHORT)
* Devices.
         DEVTYPE =CL8'WORK',ANSWER,DEVTAB
         CLC   ANSWER(14),=X'3050200B00004A7D022B001E4B36'
         ASSERT E
         DEVTYPE =CL8'ABSENT',ANSWER
         EXPECT 15,4
         TRKCALC FUNCTN=TRKCAP,TYPE=TYPE,R=1,K=8,DD=256,REGSAVE=YES
         EXPECT 0,36
         TRKCALC FUNCTN=TRKBAL,TYPE=TYPE,R=2,K=0,DD=80,REGSAVE=YES
         EXPECT 0,19254-2*265
         TRKCALC TYPE=TYPE,R=2,K=0,DD=10000,MAXSIZE=YES,REGSAVE=YES
         EXPECT 15,8
         EXPECT 0,19254-10185-185
         FINISH
READ     READ  RDECB,SF,FILE,(7)
         CHECK RDECB
         L     2,0(,7)
         BR    9
ATEND    BR    8
SYNAD    LR    2,0
         L     2,16(,2)
         LH    6,14(,2)
         BR    14
         LTORG
TYPE     DC    X'0B'
ANSWER   DS    5F
FILE     DCB   DDNAME=WORK,DSORG=PS,MACRF=(RP,WP),RECFM=F,             X
               BLKSIZE=9000,EODAD=ATEND
UPDATE   DCB   DDNAME=WORK,DSORG=PS,MACRF=(R,W)
SHORT    DCB   DDNAME=CARDS,DSORG=PS,MACRF=R,RECFM=F,LRECL=80,         X
               BLKSIZE=400,SYNAD=SYNAD
         END
