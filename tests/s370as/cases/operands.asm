         MACRO
&NAME    SHOW  &A,&B,&KEY=(X,Y)
         LCLA  &N,&ALL
&N       SETA  N'&A
&ALL     SETA  N'&SYSLIST
         MNOTE *,'&NAME/&A/&B/&KEY(2) &N &A(1)+&A(2) &ALL'
         MEND
         MACRO
         PASS  &LIST,&EMPTY
         LCLC  &TEXT
         SHOW  &LIST
         SHOW  (&LIST(2),&EMPTY),&SYSLIST(3,2)
&TEXT    SETC  '(A,B)'
         SHOW  &TEXT
&TEXT    SETC  'KEY=A,B'
         SHOW  &TEXT
         MEND
         MACRO
         COUNT &A,                     A PROTOTYPE MAY HAVE            X
               &B                      A REMARK ON EACH CARD
         LCLA  &KA,&KB
&KA      SETA  K'&A
&KB      SETA  K'&B
         MNOTE *,'&KA &KB'
         MEND
         SHOW
*> ///Y 0 + 0
HERE     SHOW  A,B,C,KEY=(P,Q)
*> HERE/A/B/Q 1 A+ 3
.SEQ     SHOW  (A,B,C),KEY=
*> /(A,B,C)// 3 A+B 1
         SHOW  KEY=Z,(),B
*> /()/B/ 1 + 2
         SHOW  (A)+(B),
*> /(A)+(B)//Y 1 (A)+(B)+ 2
         SHOW  ((A,B),C)
*> /((A,B),C)//Y 2 (A,B)+C 1
         SHOW  (A,                     SO MAY A CALL,                  X
               B),                     EVEN WITHIN A SUBLIST           X
               C
*> /(A,B)/C/Y 2 A+B 2
         PASS  (P,Q),,(R,S)
*> /(P,Q)//Y 2 P+Q 1
*> /(Q,)/S/Y 2 Q+ 2
*> /(A,B)//Y 1 (A,B)+ 1
*> /KEY=A,B//Y 1 KEY=A,B+ 1
         COUNT 'A, ''B)',L'X
*> 9 3
         COUNT =C'A B',A&&B
*> 7 4
         END
