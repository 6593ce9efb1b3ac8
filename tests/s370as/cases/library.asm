MAIN     CSECT
         COPY  EQUATES
         DC    AL1(TWO,THREE)          => 0203
         GREET WORLD
*> HELLO WORLD
         greet (a,b)
*> HELLO (A,B)
         A_VERY_LONG_NAME
*> LONG
* XF HAS NO SUCH INSTRUCTION, SO ITS PROGRAMS MAY HAVE SUCH A MACRO
         BAS   1,2
*> NOT THE INSTRUCTION
         COPY  NOSUCH                  !068
         COPY  1                       !049
         EQUATES                       !085 !078
         MISNAMED                      !088 !078
         END
