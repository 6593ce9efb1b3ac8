* WTO, WTL, WTOR and DOM.
CONSOLE  BEGIN
         WTO   'PLAIN'
         WTO   'FOR THE PROGRAMMER',ROUTCDE=11,DESC=7
         WTO   MF=(E,LINES)
         WTL   'FOR THE LOG'
         WTOR  'YOUR NAME?',REPLY,5,ECB
         WAIT  ECB=ECB
         WTO   MF=(E,GREETING)
         XC    ECB,ECB
         WTOR  'ANYTHING ELSE?',REPLY,5,ECB
         DOM   MSG=(1),REPLY=YES
         FINISH
ECB      DC    F'0'
GREETING DC    AL2(17,0),C'HELLO, '
REPLY    DC    C'.....!'
         DS    0F
LINES    DC    AL2(9),X'8040',C'FIRST',X'00004000',X'20000002'
         DC    AL2(10),X'3000',C'SECOND'
         END
