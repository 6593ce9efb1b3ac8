//A        JOB
//*NET ID=SAMPLE,RL=(B)
//* A network of six jobs. After A and B, it runs C and D if B ended
//* normally, and E and F if B abended: try PGM=NOSUCH there.
//*   runjcl -j 2 examples/network.jcl
//RUN      EXEC PGM=IEFBR14
//B        JOB
//*NET ID=SAMPLE,HC=1,RL=(C,E)
//RUN      EXEC PGM=IEFBR14
//C        JOB
//*NET ID=SAMPLE,HC=1,NC=D,AB=F,RL=(D)
//RUN      EXEC PGM=IEFBR14
//D        JOB
//*NET ID=SAMPLE,HC=1,NC=D,AB=R
//RUN      EXEC PGM=IEFBR14
//E        JOB
//*NET ID=SAMPLE,HC=1,NC=F,AB=D,RL=(F)
//RUN      EXEC PGM=IEFBR14
//F        JOB
//*NET ID=SAMPLE,HC=1,NC=D,AB=R
//RUN      EXEC PGM=IEFBR14
