         MACRO
&NAME    BUILD &AREA,&COUNT,&LENGTH
.* Makes a buffer pool in the program's own storage.
&NAME    DS    0H
         B37COUNT &COUNT,&LENGTH
         B37LOAD 1,&AREA,CLEAN=YES,NEEDS=area
         B37CHAIN
         MEND
