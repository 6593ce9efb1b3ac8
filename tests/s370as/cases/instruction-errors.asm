MAIN     CSECT
         USING MAIN,15
WORD     DC    2F'0'
LONG     DS    CL257
         L     1,NOSUCH                !188 => 00000000
         LR    1,16                    !219
         LR    1,WORD                  !217
         LR    1                       !210
         LR    1,2,3                   !211
         LR    1;2                     !236
         LR    1,2)                    !178
         MR    1,2                     !218
         LER   1,2                     !218
         AXR   2,4                     !218
         L     1,WORD+2                !220 => 5810F002
         L     1,WORD+2(3)             => 5813F002
         B     WORD+1                  !220
         LA    1,4096                  !208
         LA    1,-1(,2)                !208
         L     1,WORD(,2)              !228
         L     1,0(16)                 !222
         L     1,0(1,16)               !230
         L     1,0(1,2                 !215
         L     1,0(,)                  !234
         SLL   1,2(3,4)                !216
         SLL   1,2(,4)                 !216
         MVI   WORD,256                !219
         MVI   WORD,-1                 !219
         MC    0,16                    !219
         SRP   WORD,1,10               !162
         MVC   LONG,WORD               !224
         AP    WORD(17),WORD           !224
         MVC   =F'1',WORD              !214
         ST    1,=F'1'                 !214
         L     1,FIELD                 !209
         L     1,WORD+FIELD            !213
         CNOP  0,6                     !180
         CNOP  4,4                     !182
         CNOP  1,4                     !181
         CCW   256,0,0,1               !183
         CCW   1,-1,0,1                !241
         CCW   1,0,1,1                 !244
         CCW   1,0,0,65536             !184
         NOSUCH 1,2                    !078
1ST      LR    1,2                     !016
MAP      DSECT
FIELD    DS    F
         END
