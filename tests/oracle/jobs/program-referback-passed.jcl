//PGMREF JOB (1),TEST,MSGLEVEL=(1,1)
//* PGM=*. allocates the library, and leaves it passed.
//MAKE     EXEC PGM=IEFBR14
//L        DD   DSN=&&L(X),DISP=(,PASS),UNIT=SYSDA,SPACE=(TRK,(1,1,1))
//GO       EXEC PGM=*.MAKE.L
//LAST     EXEC PGM=IEFBR14,COND=EVEN
//L        DD   DSN=&&L,DISP=(OLD,DELETE)
