* Dynamic allocation, the catalog and the contents of a volume.
         MACRO
&NAME    ASK   &VERB,&UNITS,&CODE
.* Issues SVC 99, which must give the return and reason code.
&NAME    MVI   BLOCK+1,&VERB
         LA    1,&UNITS
         BAL   9,REQUEST
         EXPECT 15,X'&CODE'
         MEND
CATALOG  BEGIN
         ASK   1,CREATE,0
         MVC   OUT+40(8),DDNAME+6
         OPEN  (OUT,(OUTPUT))
         PUT   OUT,=CL20'FIRST'
         ASK   2,BYNAME,40420
         CLOSE (OUT)
         ASK   7,INQUIRE,0
         CLC   DSORG+6(2),=X'4000'
         ASSERT E
         ASK   2,BYNAME,0
         ASK   2,BYNAME,40440
         ASK   9,BYNAME,C036C
         ASK   1,NONSENSE,C0360
* LOCATE gives the volume, and OBTAIN the label.
         LOCATE FIND
         EXPECT 15,0
         CLC   AREA(6),=X'00013050200B'
         ASSERT E
         MVC   VOLUMES(14),AREA
         OBTAIN LABEL
         EXPECT 15,0
         CLC   AREA+38(8),=X'4000900000280014'
         ASSERT E
         LOCATE INDEX
         EXPECT 15,12
* Two DDs become one concatenation, and part again.
         ASK   1,FIRST,0
         ASK   1,FIRST,40410
         ASK   1,SECOND,0
         ASK   3,JOIN,0
         ASK   6,SECOND,40438
         OPEN  (IN)
         GET   IN
         GET   IN
         CLOSE (IN)
         ASK   4,FIRST,0
         ASK   6,SECOND,0
         ASK   2,SECOND,0
         OPEN  (IN)
         CLOSE (IN,FREE)
         ASK   6,FIRST,40438
* The entry and the data set are renamed and removed one by one.
         RENAME MOVE
         EXPECT 15,0
         OBTAIN LABEL
         EXPECT 15,8
         CATALOG UNCAT
         EXPECT 15,0
         CATALOG UNCAT
         EXPECT 15,8
         ASK   1,FIRST,41708
         CATALOG CAT
         EXPECT 15,0
         CATALOG RECAT
         EXPECT 15,0
         SCRATCH DELETE
         EXPECT 15,0
         SCRATCH DELETE
         EXPECT 15,8
         CLI   VOLUMES+13,1
         ASSERT E
* The next generation of a group has a name before it exists.
         INDEX GROUP
         EXPECT 15,0
         LOCATE NEXT
         EXPECT 15,0
         CLC   RELATIVE(18),=C'MY.GROUP.G0001V00 '
         ASSERT E
         FINISH
REQUEST  ST    1,BLOCK+8
         LA    1,POINTER
         DYNALLOC
         SLL   15,16
         ICM   15,3,BLOCK+4
         BR    9
         LTORG
POINTER  DC    0F'0',X'80',AL3(BLOCK)
BLOCK    DC    AL1(20),XL19'00'
CREATE   DC    A(DSNAME,NEW,CATLG,TRACKS,PRIMARY,LRECL),X'80'
         DC    AL3(DDNAME)
BYNAME   DC    X'80',AL3(DSNAME)
INQUIRE  DC    A(DSNAME),X'80',AL3(DSORG)
NONSENSE DC    X'80',AL3(BADKEY)
FIRST    DC    A(ONE,DSNAME),X'80',AL3(SHR)
SECOND   DC    A(TWO,DSNAME),X'80',AL3(SHR)
JOIN     DC    X'80',AL3(BOTH)
DSNAME   DC    H'2,1,7',C'MY.DATA'
NEW      DC    H'4,1,1',X'04'
SHR      DC    H'4,1,1',X'08'
CATLG    DC    H'5,1,1',X'02'
TRACKS   DC    H'7,0'
PRIMARY  DC    H'10,1,3',AL3(2)
LRECL    DC    H'66,1,2,20'
DDNAME   DC    H'85,1,8',CL8' '
DSORG    DC    H'10,1,2,0'
BADKEY   DC    H'999,0'
ONE      DC    H'1,1,3',C'ONE'
TWO      DC    H'1,1,3',C'TWO'
BOTH     DC    H'1,2,4',C'ONE ',H'3',C'TWO'
FIND     CAMLST NAME,OLDNAME,,AREA
INDEX    CAMLST NAME,PREFIX,,AREA
NEXT     CAMLST NAME,RELATIVE,,AREA
LABEL    CAMLST SEARCH,OLDNAME,VOLUMES+6,AREA
MOVE     CAMLST RENAME,OLDNAME,NEWNAME,VOLUMES
UNCAT    CAMLST UNCAT,OLDNAME
CAT      CAMLST CAT,NEWNAME,,VOLUMES
RECAT    CAMLST RECAT,NEWNAME,,VOLUMES
DELETE   CAMLST SCRATCH,NEWNAME,,VOLUMES
GROUP    CAMLST BLDG,GDGNAME,,,,,3
OLDNAME  DC    CL44'MY.DATA'
NEWNAME  DC    CL44'MY.RENAMED'
PREFIX   DC    CL44'MY'
GDGNAME  DC    CL44'MY.GROUP'
RELATIVE DC    CL44'MY.GROUP(+1)'
VOLUMES  DS    7H
AREA     DS    34D
OUT      DCB   DDNAME=X,DSORG=PS,MACRF=PM,RECFM=FB,BLKSIZE=40
IN       DCB   DDNAME=ONE,DSORG=PS,MACRF=GL
         END
