* Refers to something that is nowhere.
BROKEN   CSECT
         DC    V(NOWHERE)
         END
