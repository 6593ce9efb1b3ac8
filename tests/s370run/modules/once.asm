* Returns how often this copy has been entered. If R1 is not 0, it
* first waits for the ECB that is its parameter.
COUNTER  CSECT
         USING COUNTER,15
         LTR   1,1
         BZ    COUNT
         L     1,0(,1)
         LA    1,0(,1)
         LA    0,1
         SVC   1
COUNT    L     1,ENTERED
         LA    1,1(,1)
         ST    1,ENTERED
         LR    15,1
         BR    14
ENTERED  DC    F'0'
         END
