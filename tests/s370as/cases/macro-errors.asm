         MACRO
         FAULTY &A,&A,&SYSNDX          !002 !003
         MEND
         MACRO
         BROKEN A                      !087
         MEND
         MACRO
         1ST                           !043
         MEND
         MACRO
         KEYED &P,&K=
         LCLA  &P                      !004
         GBLC  &G                      !081
.TWICE   ANOP
.TWICE   ANOP                          !074
         MEND
         MACRO
         NUMBER &P
         LCLA  &N
&N       SETA  &P                      !108 !109
&N       SETA  1+&P(0)                 !109 !111
         MEND
         MACRO
         SPIN
         ACTR  3
.AGAIN   AGO   .AGAIN                  !118
         MEND
         GBLA  &G
         LCLA  &A,&LIST(2)
         LCLC  &C
         LCLB  &A                      !005
         LCLA  &NONE(0)                !030
         LCLA  B                       !029
         KEYED K=1,K=2                 !091
         KEYED X=1                     !092
         KEYED (A                      !024
         NUMBER 1+2
         NUMBER
         SPIN
         MNOTE *,'ONLY THE MACRO ENDS'
*> ONLY THE MACRO ENDS
&NEW     SETA  1                       !006
         DC    C'&NEW'                 !006
         DC    C'A & B'                !039
&C       SETA  1                       !031
NAME     SETA  1                       !031
&LIST    SETA  1                       !007
&A(1)    SETA  1                       !007
&A       SETA  &LIST                   !007
&LIST(3) SETA  1                       !112
&A       SETA  &LIST(1                 !037
&A       SETA  2147483647+1            !110
&A       SETA  SYMBOL                  !038
&A       SETA  1)                      !032
&C       SETC  'ABC'(0,1)              !115
&C       SETC  'ABC'(1,-1)             !116
&C       SETC  'ABC'(4,1)              !117
&C       SETC  'ABC'(1)                !070
&C       SETC  (-1)'A'                 !114
&C       SETC  (9000)'A'               !105
&C       SETC  'ABC                    !058
         AIF   ('A' EQ 1).X            !032
         AIF   (1)X                    !073
         AGO   .NOSUCH                 !090
&C       SETC  '1X'
&C       DS    F                       !125
         &C                            !101
&C       SETC  ''
         &C    1                       !102
         END
