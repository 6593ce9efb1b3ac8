* Copies SYSUT1 to SYSUT2 with QSAM. SYSUT2 is like SYSUT1 by default.
COPY     CSECT
         STM   14,12,12(13)
         LR    12,15
         USING COPY,12
         ST    13,SAVE+4
         LA    13,SAVE
         OPEN  (IN,,OUT,(OUTPUT))
NEXT     GET   IN
         LR    0,1
         PUT   OUT,(0)
         B     NEXT
DONE     CLOSE (IN,,OUT)
         L     13,SAVE+4
         RETURN (14,12),RC=0
LIKE     CLI   OUT+36,0
         BNER  14
         MVC   OUT+36(1),IN+36
         MVC   OUT+62(2),IN+62
         MVC   OUT+82(2),IN+82
         BR    14
SAVE     DS    18F
EXITS    DC    X'85',AL3(LIKE)
IN       DCB   DDNAME=SYSUT1,DSORG=PS,MACRF=GL,EODAD=DONE
OUT      DCB   DDNAME=SYSUT2,DSORG=PS,MACRF=PM,EXLST=EXITS
         END
