//HELLO    JOB  (1),'FIRST JOB',CLASS=A,MSGCLASS=A
//* Assemble, link and go: greets each name in NAMES.
//GREET    EXEC ASMFCLG
//ASM.SYSIN DD  *
         PRINT NOGEN
HELLO    CSECT
         SAVE  (14,12)            keep the caller's registers
         LR    12,15
         USING HELLO,12
         ST    13,SAVEAREA+4      chain the save areas
         LA    13,SAVEAREA
         OPEN  (NAMES,INPUT,REPORT,OUTPUT)
NEXT     GET   NAMES,NAME         goes to DONE after the last card
         PUT   REPORT,LINE
         B     NEXT
DONE     CLOSE (NAMES,,REPORT)
         L     13,SAVEAREA+4
         RETURN (14,12),RC=0
SAVEAREA DS    18F
LINE     DC    CL8' HELLO,'
NAME     DS    CL80
NAMES    DCB   DDNAME=NAMES,DSORG=PS,MACRF=GM,EODAD=DONE
REPORT   DCB   DDNAME=REPORT,DSORG=PS,MACRF=PM,RECFM=FA,LRECL=88
         END   HELLO
/*
//GO.NAMES DD   *
WORLD
SYSTEM/370
/*
//GO.REPORT DD  SYSOUT=*
//
