* Hands over to ONCE.
PASSER   CSECT
         USING PASSER,15
         SR    1,1
         XCTL  EP=ONCE
         END
