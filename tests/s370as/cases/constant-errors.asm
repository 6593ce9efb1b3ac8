MAIN     CSECT
         DC    H'32768'                !203 => 8000
         DC    FL1'255'                !203 => FF
         DC    FL8'1E30'               !203
         DC    Y(32768)                !203 => 8000
         DC    Y(MAIN)                 !205
         DC    AL1(MAIN)               !199
         DC    AL.24(MAIN)             !204
         DC    A(FIELD)                !158
         DC    A(NOSUCH)               !188
         DS    A(NOSUCH)               !188
         DC    A(1;2)                  !236
         DC    A(1                     !215
         DC    A(=F'1')                !214
         DC    S(FIELD)                !209
         DC    Q(MAIN)                 !207
         DC    V(1)                    !186
         DC    V(NINELETTER)           !187
         DC    C''                     !178
         DC    F                       !178
         DC    F'1,'                   !178
         DC    C'A                     !035
         DC    C'A'B                   !178
         DC    X'1G'                   !236
         DC    B'12'                   !236
         DC    P'1.2E1'                !236
         DC    P'+'                    !255
         DC    F'1X'                   !255
         DC    W'1'                    !198
         DC    CL0'A'                  !199
         DC    CL257'A'                !199
         DC    VL.24(X)                !199
         DC    CS1'A'                  !200
         DC    CE1'A'                  !201
         DC    E'1E76'                 !201
         DC    E'1E-80'                !239
         DC    ES6'1'                  !202
         DC    P'12345678901234567890123456789012' !157
         DC    (-1)C'A'                !206
         DC    (MAIN)C'A'              !179
         DS    (LATER)C                !231
         DS    300XL65535              !246
LATER    EQU   1
MAP      DSECT
FIELD    DS    F
         END
