* Multiplies each person's hours by an hourly rate in cents.
WAGES    CSECT
         SAVE  (14,12)
         LR    12,15
         USING WAGES,12
         ST    13,SAVEAREA+4
         LA    13,SAVEAREA
         OPEN  (INFILE,INPUT,OUTFILE,OUTPUT)
NEXT     GET   INFILE,CARD
         PACK  PAY,HOURS
         PACK  CENTS,RATE
         MP    PAY,CENTS
         MVC   WHO,NAME
         MVC   AMOUNT,=X'404020202021204B2020'
         ED    AMOUNT,PAY+2
         PUT   OUTFILE,LINE
         B     NEXT
DONE     CLOSE (INFILE,,OUTFILE)
         L     13,SAVEAREA+4
         RETURN (14,12),RC=0
         LTORG
SAVEAREA DS    18F
PAY      DS    PL6
CENTS    DS    PL3
CARD     DS    0CL80
NAME     DS    CL20
HOURS    DS    CL2,C
RATE     DS    CL4,CL53
LINE     DS    0CL80
WHO      DS    CL20
AMOUNT   DC    CL10' ',CL50' '
INFILE   DCB   DDNAME=HOURS,DSORG=PS,MACRF=GM,EODAD=DONE
OUTFILE  DCB   DDNAME=WAGES,DSORG=PS,MACRF=PM,RECFM=FB,LRECL=80
         END   WAGES
