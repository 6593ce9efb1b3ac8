//PASSTWO JOB (1),TEST,MSGLEVEL=(1,1)
//* Two DDs of one step name a data set that was passed once.
//MAKE     EXEC PGM=IEFBR14
//T        DD   DSN=&&T,DISP=(,PASS),UNIT=SYSDA,SPACE=(TRK,1)
//BOTH     EXEC PGM=IEFBR14
//ONE      DD   DSN=&&T,DISP=(OLD,PASS)
//TWO      DD   DSN=&&T,DISP=(OLD,PASS)
//LAST     EXEC PGM=IEFBR14
