         ICTL  5,60,10
     ISEQ  73,80
SEQ.MAIN CSECT                                                          00000010
     DC    C'A'  => C1                                                  00000020
     DC    C'B'  !025                                                   00000015
     ISEQ
    TEXT DC C'AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAX
         BB'
     DC    AL1(L'TEXT) => 30
     END
