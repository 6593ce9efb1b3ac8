* Links to itself.
SELF     CSECT
         USING SELF,15
         LINK  EP=SELF
         END
