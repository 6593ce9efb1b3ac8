FIRST    START 250
         DC    A(*,SECOND,THIRD)       => 000001000000011800000128
SECOND   CSECT
         DC    X'0102'                 => 01FF
         ORG   *-1
         DC    X'FF'
         ORG   *+8
FIRST    CSECT
         DC    A(*)                    => 0000010C
         DC    A(FIELD-MAP,SHARED)     => 0000000400000002
MAP      DSECT
         DC    F'1'
FIELD    DC    V(NOWHERE)
         COM
         DS    H
SHARED   DS    H
PSEUDO   DXD   3H
THIRD    CSECT
         DC    Q(PSEUDO,MAP)           => 0000000000000000
         CXD   ,                       => 00000000
         END   FIRST
