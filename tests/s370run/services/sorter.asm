* Calls SORT with a parameter list. E15 supplies the records and E35
* takes them. With a PARM, E35 abends, and a recovery exit retries.
SORTER   BEGIN
         L     1,0(,10)
         MVC   FAILS,1(1)
         ESTAE RETRIER
         LA    1,POINTER
         LINK  EP=SORT
         EXPECT 15,0
         CLC   SORTED,=C'AA1BB3CC2'
         ASSERT E
         FINISH
RETRIED  FINISH 4
E15      L     2,4(,1)                 The user's constant.
         EXPECT 2,77
         L     1,NEXTIN
         LA    15,8
         C     1,=A(SORTED)
         BER   14
         LA    2,3(,1)
         ST    2,NEXTIN
         LA    15,12
         BR    14
E35      CLI   FAILS,0
         ASSERT E
         LA    15,8
         ICM   1,15,0(1)
         BZR   14
         L     2,NEXTOUT
         MVC   0(3,2),0(1)
         LA    2,3(,2)
         ST    2,NEXTOUT
         LA    15,4
         BR    14
RETRIER  SETRP RC=4,RETADDR=RETRIED,RETREGS=YES,FRESDWA=YES
         BR    14
POINTER  DC    X'80',AL3(COUNT)
         CNOP  2,4
COUNT    DC    AL2(LISTEND-*-2)
         DC    A(SORT,RECORD-1,RECORD,OMIT-1,E15,E35)
         DC    C'MINE',C'BALN',X'F7',AL3(77),X'03',AL3(MESSAGES)
         DC    X'08',AL3(OMIT),A(MESSAGES-1),X'00',AL3(40000)
LISTEND  DS    0F
NEXTIN   DC    A(INPUT)
NEXTOUT  DC    A(SORTED)
SORT     DC    C' SORT FIELDS=(1,2,CH,A) '
RECORD   DC    C' RECORD TYPE=F,LENGTH=3 '
OMIT     DC    C' OMIT COND=(3,1,CH,EQ,C''9'') '
MESSAGES DC    CL8'SAYS'
INPUT    DC    C'CC2XX9AA1BB3'
SORTED   DC    CL9' '
FAILS    DC    X'00'
         LTORG
         IHASDWA
         END
