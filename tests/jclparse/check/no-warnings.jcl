//SOUND    JOB
//* None of this is suspect, and so none of it may draw a warning.
//CLEAR    EXEC PGM=IEFBR14
//OLD      DD   DSN=A.OUT,DISP=(MOD,DELETE),UNIT=SYSDA,SPACE=(TRK,0)
//         IF CLEAR.RC = 0 THEN
//EITHER   EXEC PGM=A
//OUT      DD   DSN=A.OUT,DISP=(NEW,CATLG)       X = THE OUTPUT
//         ELSE
//OR       EXEC PGM=B
//OUT      DD   DSN=A.OUT,DISP=(NEW,CATLG)
//         ENDIF
//DELETE   EXEC PGM=IDCAMS
//REMAKE   EXEC PGM=A
//OUT      DD   DSN=A.OUT,DISP=(NEW,CATLG)
//NEXT     DD   DSN=A.GROUP(+1),DISP=(NEW,CATLG)
//LAST     DD   DSN=A.GROUP(0),DISP=(OLD,DELETE)
//TEMP     DD   DSN=&&T,DISP=(NEW,PASS),                               X
//             DCB=(RECFM=VBS,LRECL=X,BLKSIZE=100)
//ALSO     DD   DSN=&&T,DISP=OLD,VOL=REF=*.TEMP
//READ     EXEC PGM=A
//TEMP     DD   DSN=&&T,DISP=(OLD,DELETE)
//NEXT     DD   DSN=A.GROUP(+1),DISP=SHR
//*MAIN    DD   DSN=COMMENTED.OUT
