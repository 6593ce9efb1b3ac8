DECK     TITLE 'ONE'
AGAIN    TITLE 'TWO'                   !104
         TITLE THREE                   !175
MAIN     CSECT
         START 0                       !164
MAIN     DSECT                         !196
MAIN     CSECT
HERE     DS    F
         ORG   4                       !174
         ORG   MAIN-4                  !172
         ORG   OUTSIDE                 !231
         EXTRN OUTSIDE
         ORG   OUTSIDE                 !173
         EXTRN HERE                    !196
         WXTRN 1                       !186
         ENTRY OUTSIDE                 !189
         ENTRY NOSUCH                  !189
         ENTRY NINELETTER              !187 !189
         DXD   F                       !163
         PRINT NOTHING                 !194
         SPACE HERE                    !242
         PUNCH ''                      !165
         PUNCH TEXT                    !175
         MNOTE 256,'TOO SEVERE'        !183
         MNOTE 8,'IT'S'                !185
         MNOTE 8,'ON PURPOSE'          !197
         ICTL  1,71,16                 !012
         ISEQ  80,73                   !019
NEW      OPSYN NOSUCH                  !014
         OPSYN LR                      !013
MAIN     AMODE 16                      !178
         MEXIT                         !023
         MEND                          !023
* THIS COMMENT REACHES THE CONTINUATION COLUMN !026 ....................
LOST     DS    F
         END   5,(A,B)                 !189 !254
