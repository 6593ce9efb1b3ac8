* Checkpoints that are refused, or taken with a warning.
REFUSED  BEGIN
         CHKPT CANCEL
         EXPECT 15,0
         CHKPT NODD
         EXPECT 15,8
         STIMER REAL,BINTVL=LONG
         CHKPT CHECKS
         EXPECT 15,8
         TTIMER CANCEL
         ENQ   (NAME,NAME,E,4,STEP)
         OPEN  (CHECKS,(OUTPUT))
         CHKPT CHECKS,NAME,4
         EXPECT 15,16
         FINISH
LONG     DC    F'6000'
NAME     DC    CL8'MINE'
NODD     DCB   DDNAME=NODD,DSORG=PS,MACRF=W,RECFM=U
CHECKS   DCB   DDNAME=CHECKS,DSORG=PS,MACRF=W,RECFM=U,BLKSIZE=600
         END
