//SORT     JOB  (1),'SORT BY NAME'
//SORT     EXEC PGM=SORT
//SORTIN   DD   PATH='hours.txt'
//SORTOUT  DD   PATH='sorted.txt'
//SYSOUT   DD   SYSOUT=*
//SYSIN    DD   *
  SORT FIELDS=(1,20,CH,A)
/*
