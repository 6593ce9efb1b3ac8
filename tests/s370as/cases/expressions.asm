MAIN     CSECT
FIRST    DC    CL6' '
SECOND   DC    H'0'
HERE     EQU   *
SIZE     EQU   SECOND-FIRST
SHIFTED  EQU   2+SECOND
TYPED    EQU   FIRST,3,C'X'
         DC    AL1(1+2*3,(1+2)*3,--1,2*-3) => 070901FA
         DC    AL1(X'1F',B'101',C'''',C'&&') => 1F057D50
         DC    A(C'ABCD',X'FFFFFFFF'+2) => C1C2C3C400000001
         DC    AL1(L'HERE,L'SIZE,L'SHIFTED,L'TYPED) => 01020103
         DC    A(SECOND+SECOND,0-SECOND) => 0000000CFFFFFFFA
         DC    A((SECOND-FIRST)*2)     => 0000000C
         LA    1,L'*                   => 41100004
         DC    A(FIRST*2)              !217
         DC    A(X'7FFFFFFF'+1)        !235
         DC    A(2147483648)           !235
         DC    A(X'100000000')         !169
         DC    A(C'ABCDE')             !169
         DC    A(1+)                   !234
AHEAD    EQU   LATER                   !231
LATER    EQU   1,65536                 !065
OTHER    EQU   1,,256                  !066
LATER    EQU   2                       !196
         EQU   3                       !163
         END
