//CARDS    JOB  1,'SYNTAX'
//S1       EXEC PGM=IEFBR14
//A        DD   DSN=A.B,
//B        DD   DUMMY,
//                 DISP=NEW
//C        DDD  DUMMY
//D        DD   DSN=A.B
//             DISP=SHR
//E        DD   DUMMY                                  A LONG COMMENT OVERFLOWS
//F        DD   DUMMY,SPACE=(TRK,(1,1)
//G        DD   DISP=NEW),UNIT=SYSDA
//H        DD   DISP=(NEW,DELETE)X
//I        DD   DUMMY,,DISP=NEW
//J        DD   DSN=A.B,DUMMY
//K        DD   DUMY
//TOOLONGNAME DD DUMMY
//1A       DD   DUMMY
//A%       DD   DUMMY
//S2       EXCE PGM=IEFBR14
//S3       EXEC PGM=IEFBR14,PARM='OPEN
//S4       EXEC PGM=IEFBR14,PARM='A'B
//S5       EXEC PGM=IEFBR14,PARM=‘A,B’,REGION=1
//         DD   DUMMY
//JOBLIB   DD   DSN=A.B,DISP=SHR
//         PEND
//         JCLLIB ORDER=A.B
//         ENDCNTL
//S6       EXEC
//S7       EXEC PARM=X
//S8       EXEC PGM=
//         JOB
//EARLY    DD   DUMMY
//S        EXEC PGM=IEFBR14
//EMPTY    JOB
//STRAY    JOB
 //S       EXEC PGM=IEFBR14
//AWAY     JOB
//         XMIT DEST=ELSEWHERE
//THERE    JOB
/*
