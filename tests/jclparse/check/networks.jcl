//A        JOB
//*NET ID=N,RL=(B,NOWHERE,E)
//S        EXEC PGM=A
//B        JOB
//*NET ID=N,HC=2,RL=(C)
//S        EXEC PGM=A
//C        JOB
//*NET ID=N,HC=1,RL=(B),NR=(OTHER,D)
//S        EXEC PGM=A
//D        JOB
//*NET ID=OTHER,HC=3
//S        EXEC PGM=A
//E        JOB
//*NET ID=N,RL=F
//S        EXEC PGM=A
//F        JOB
//*NET ID=N,HC=1,NC=R,AB=F
//S        EXEC PGM=A
//F        JOB
//*NET ID=N
//S        EXEC PGM=A
