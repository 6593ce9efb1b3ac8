MAIN     CSECT
         USING MAIN,15
         USING WORK,13
         DC    X'01'                   => 0100000002
WORD     DC    F'2'
         L     1,WORD                  => 5810F001
         ST    1,WORD                  !229
         ST    1,FIELD
WORK     DSECT
FIELD    DS    F
         END
