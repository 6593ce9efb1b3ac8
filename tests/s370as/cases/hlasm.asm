         MACRO
         SHOW  &X,&Y
&T       SETC  T'&X
&L       SETA  L'&X
&N       SETA  N'&X
         MNOTE *,'&T &L &N &Y'
         MEND
         MACRO
         MAKE
MADE     DC    PL5'1'
&CARD    AREAD
&CARD    SETC  '&CARD'(1,9)
         MNOTE *,'&CARD &SYSSTYP'
         MEND
MAIN     CSECT
SIZE     EQU   LAST-FIRST
TWICE    EQU   SIZE*2
FIRST    DC    AL1(SIZE,TWICE)         => 050A
         DC    X'01 02',P'3'           => 01023C
LAST     EQU   *
         DS    (TWICE)X
         MAKE
READ THIS CARD
*> READ THIS CSECT
&NAME    SETC  '(MADE,2)'
         SHOW  &NAME,NOKEY=1           !092
*> P 5 2 NOKEY=1
&A       SETA  (TWICE AND 6)+D'MADE+D'NOSUCH
&N(40)   SETA  &A
&WHICH   SETC  'X'
&(&WHICH.Y) SETA N'&N
&O       SETC  O'LR.O'BR.O'DC.O'SHOW.O'NOSUCH
&TAIL    SETC  'ABCD'(2,*)
         MNOTE *,'&A &XY &O &TAIL'
*> 3 40 OEAMU BCD
ROUND    EQU   ABOUT                   !237
ABOUT    EQU   ROUND+NOSUCH            !188
         END
