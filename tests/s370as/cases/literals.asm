ONE      EQU   1                       STARTS PRIVATE CODE
MAIN     CSECT
         USING MAIN,15
* THE POOL IS AT X'28': SIZES OF 8, THEN 4, THEN 2, THEN THE REST
         CLC   =C'A=B',=H'1'           => D502F03EF03C
         L     1,=F'1'                 => 5810F030
         LM    1,2,=F'1,2'             => 9812F028
         L     1,=F'1'                 THE SAME ONE => 5810F030
         L     1,=A(*)                 => 5810F034
         L     1,=A(*)                 NOT THE SAME => 5810F038
         CLI   0(1),C'='               => 957E1000
         LA    1,L'=C'A=B'             => 41100003
         LTORG
         ORG   MAIN+X'34'
         DS    2A                      => 000000120000001600
         ORG
OTHER    CSECT
* WHAT IS LEFT GOES AT THE END OF THE FIRST SECTION
         L     1,=F'1'                 => 5810F048
         L     1,=0F'1'                !161
         L     1,=F                    !161
         END
