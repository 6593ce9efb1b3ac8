* Takes a system-wide resource, asks the operator, and gives it back.
* With a PARM it only tests: the return code is 4 if it is busy.
HOLDER   BEGIN
         L     1,0(,10)
         CLI   1(1),0
         BNE   TEST
         ENQ   (Q,R,E,4,SYSTEM)
         WTOR  'HOLDING',REPLY,1,ECB
         WAIT  ECB=ECB
         DEQ   (Q,R,4,SYSTEM)
         FINISH
TEST     ENQ   (Q,R,S,4,SYSTEM),RET=TEST
         LTR   15,15
         BNZ   BUSY
         FINISH
BUSY     FINISH 4
ECB      DC    F'0'
Q        DC    CL8'TESTING'
R        DC    C'LOCK'
REPLY    DC    C' '
         END
