         MACRO
         TYPES
         LCLA  &I
         LCLC  &ALL,&ONE
.NEXT    ANOP
&I       SETA  &I+1
&ONE     SETC  T'&SYSLIST(&I)
&ALL     SETC  '&ALL&ONE'
         AIF   (&I LT N'&SYSLIST).NEXT
         MNOTE *,'&ALL'
         MEND
         MACRO
         SIZES &X
         LCLA  &L,&S,&I
&L       SETA  L'&X
&S       SETA  S'&X
&I       SETA  I'&X
         MNOTE *,'&L &S &I'
         MEND
         MACRO
&NAME    INNER &X
         LCLC  &COPY
&COPY    SETC  '&X'
MADE     DC    F'1'
         TYPES &X,&COPY,&X+4,(&X,1),&NAME
         MEND
         LCLA  &L
MAIN     CSECT
         TYPES AC,AX,AB,AP,AZ,AH,AF,AG,AE,AD,AL,AK
*> CXBPZHFGEDLK
         TYPES AA,AR,AY,AS,AV,AI,AW,MAIN,STRONG,WEAK
*> ARYSVIWJT$
         TYPES 12,X'1F',,AF+4,AF(1),4+AF,PLAIN,TYPED,NOSUCH
*> NNOFFUUXU
CALLED   INNER AF
*> FUUFM
* OPEN CODE COUNTS AS IT IS WRITTEN, AND NOTHING ELSE DOES
         TYPES MADE,SKIPPED,TWICE
*> UHU
         SIZES AP
*> 3 2 3
         SIZES AZ
*> 3 1 2
         SIZES AH
*> 2 6 9
         SIZES AE
*> 4 2 4
         SIZES AL
*> 16 0 28
&L       SETA  L'AI+L'AW*10+L'TYPED*100
         MNOTE *,'&L'
*> 786
&L       SETA  L'PLAIN                 !120
&L       SETA  L'NOSUCH                !080
&L       SETA  S'AC                    !123
&L       SETA  I'AC                    !124
&L       SETA  N'&L                    !036
         AGO   .OVER
SKIPPED  DC    H'0'
TWICE    DC    H'0'
.OVER    ANOP
TWICE    DC    F'0'
         EXTRN STRONG
         WXTRN WEAK
AC       DC    CL7'A'
AX       DC    X'0102'
AB       DC    B'1'
AP       DC    P'123.45'
AZ       DC    Z'12.3'
AH       DC    HS6'-25.93'
AF       DC    F'1'
AG       DC    FL3'1'
AE       DC    ES2'46.415'
AD       DC    D'1'
AL       DC    L'1'
AK       DC    EL3'1'
AA       DC    A(0)
AR       DC    AL2(0)
AY       DC    Y(0)
AS       DC    S(0)
AV       DC    V(MAIN)
AI       MVC   0(1,1),0(1)
AW       CCW   0,0,0,1
PLAIN    EQU   AF
TYPED    EQU   AF,7,C'X'
         END
