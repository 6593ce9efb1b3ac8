* SPIE: the exit changes registers and where the program goes on.
SPIE     BEGIN
         SPIE  EXIT,(8,9)
         EXPECT 1,0
         BALR  2,0
         N     2,=X'0F000000'
         EXPECT 2,X'08000000'          Fixed-point overflow is enabled.
         SR    4,4
         LA    5,1
         DR    4,4
         DC    H'0'                    The exit steps over this.
         EXPECT 2,9                    From the PIE.
         EXPECT 6,66                   As the exit left it.
         L     4,=X'7FFFFFFF'
         AR    4,4
         DC    H'0'
         EXPECT 2,8
* A called program's SPIE ends with it.
         SUBTASK CALLED
         LINK  EP=CALLED
         SR    4,4
         DR    4,4
         DC    H'0'
         EXPECT 2,9
* A PICA that is put back is in force again; with none the mask is too.
         SPIE  WRONG,(9)
         SPIE  MF=(E,(1))
         DR    4,4
         DC    H'0'
         SR    1,1
         SPIE  MF=(E,(1))
         BALR  2,0
         N     2,=X'0F000000'
         ASSERT Z
         FINISH
CALLED   SPIE  WRONG,(9)
         BR    14
WRONG    ABEND 1
EXIT     LH    6,6(,1)
         ST    6,28(,1)
         L     6,8(,1)
         AH    6,=H'2'
         ST    6,8(,1)
         LA    6,66
         BR    14
         END
