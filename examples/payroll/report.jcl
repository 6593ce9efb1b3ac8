//REPORT   JOB  (1),'ADD THE HEADING'
//COPY     EXEC PGM=IEBGENER
//SYSUT1   DD   PATH='heading.txt'
//         DD   PATH='wages.txt'
//SYSUT2   DD   PATH='report.txt'
//SYSPRINT DD   SYSOUT=*
//SYSIN    DD   DUMMY
