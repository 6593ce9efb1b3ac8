//IFS      JOB
//         IF RC > 0 THEN
//         ENDIF
//FIRST    EXEC PGM=A,COND=(4,LT)
//SECOND   EXEC PGM=A,COND=((0,GT),(4095,LT,FIRST),(0,LE))
//         IF (RC < 4 & RC > 8) THEN
//         ELSE
//         ELSE
//         ENDIF
//         IF FIRST.RUN AND NOT FIRST.RUN THEN
//         ENDIF
//         IF ABENDCC = S0C7 AND ABENDCC = S0C4 THEN
//         ENDIF
//         IF FIRST.RC = 0 AND SECOND.RC > 0 THEN     CAN BE TRUE
//         ENDIF
//         IF FRIST.RC = 0 THEN
//         ENDIF
//         IF RC = 4096 THEN
//         ENDIF
//         IF (RC = 0 THEN
//         ENDIF
//         IF ABENDCC > S0C7 THEN
//         ENDIF
//         IF ABEND = MAYBE THEN
//         ENDIF
//         IF RUN THEN
//         ENDIF
//         ENDIF
//         IF RC = 0
//LAST     EXEC PGM=A
