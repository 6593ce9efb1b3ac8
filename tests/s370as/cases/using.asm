MAIN     CSECT
         USING MAP,3
         L     1,F8                    => 58103008
         USING MAP,5
         L     1,F8                    A TIE: THE HIGHER => 58105008
         USING MAP+8,2
         L     1,F8                    THE NEAREST => 58102000
         L     1,F0                    => 58105000
         DROP  2,5
         USING MAP,3,4
         L     1,FAR                   => 58104394
         DC    S(F8,FAR)               => 30084394
         PUSH  USING,PRINT
         DROP
         L     1,F8                    !209
         USING MAP+4,0
         L     1,F8                    0 HOLDS ZERO => 58100008
         POP   PRINT,USING
         L     1,F8                    => 58103008
         USING 4096,6
         LA    1,4100                  => 41106004
         LA    1,8                     => 41100008
         EXTRN OUTSIDE
         USING OUTSIDE,7
         L     1,OUTSIDE+8             => 58107008
         DROP  9                       !195
         USING MAP                     !195
         USING MAP,16                  !195
         USING MAP+MAIN,1              !213
NAME     USING MAP,1                   !016
         POP   USING                   !193
         PUSH  OTHER                   !190
         POP   OTHER                   !192
MAP      DSECT
F0       DS    2F
F8       DS    F
         DS    5000X
FAR      DS    F
         END
