DECK     TITLE 'EVERY PART OF A LISTING'
         MACRO
&NAME    LOAD1 &VALUE
.* NOT GENERATED
* GENERATED
&NAME    LA    1,&VALUE      THE REMARK KEEPS &VALUE
         MNOTE 2,'LOADING &VALUE'
         DC    C'A CONSTANT THAT IS TOO LONG FOR ONE CARD, SO THAT IT GX
               OES ON: &VALUE'
         MEND
         LCLA  &FIVE
MAIN     START 256
         USING *,15
         ENTRY SECOND
         EXTRN STRONG
         WXTRN WEAK
&FIVE    SETA  5
         LA    1,&FIVE
SECOND   LOAD1 7
         MVC   AREA,=C'HELLO'
         L     1,=A(*)
         SPACE 2
         PRINT NOGEN,DATA
         LOAD1 8
AREA     DC    CL10'X',A(SECOND,STRONG-SECOND),V(CALLED),Q(PSEUDO)
         PRINT OFF
UNUSED   DS    F
         L     1,NOSUCH
         PRINT ON
         EJECT
A_LONG_NAME EQU AREA+2
         ORG   A_LONG_NAME
         ORG
         CXD
PSEUDO   DXD   2F
SHARED   COM
         DS    5F
         CSECT
         DC    AL3(AREA)
         END   MAIN,(COMPILER,0102,26001)
