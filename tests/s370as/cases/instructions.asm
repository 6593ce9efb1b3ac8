MAIN     CSECT
         USING MAIN,15
WORD     DC    F'0'
TEXT     DC    CL10' '
PACKED   DC    PL3'0'
         LR    1,2                     => 1812
         SPM   3                       => 0430
         SVC   255                     => 0AFF
         BCR   8,14                    => 078E
         BR    14                      => 07FE
         BNMR  1                       => 07B1
         NOPR  0                       => 0700
         L     1,WORD                  => 5810F000
         L     1,WORD(2)               => 5812F000
         L     1,8(2)                  => 58120008
         L     1,8(,2)                 => 58102008
         L     1,4092(3,2)             => 58132FFC
         LA    1,4095                  => 41100FFF
         BNE   4(,14)                  => 4770E004
         NOP   0                       => 47000000
         STM   14,12,12(13)            => 90ECD00C
         ICM   1,B'0111',WORD+1        => BF17F001
         SLDL  2,32                    => 8D200020
         SRA   2,0(3)                  => 8A203000
         MVI   TEXT,C'A'               => 92C1F004
         TM    0(1),X'80'              => 91801000
         TS    TEXT                    => 9300F004
         SIOF  0(1)                    => 9C011000
         STCK  TEXT                    => B205F004
         PTLB  WHAT FOLLOWS IS A REMARK => B20D0000
         IPTE  1,2                     => B2210012
         IAC   5                       => B2240050
         MVC   TEXT,WORD               => D209F004F000
         MVC   TEXT+1(3),WORD          => D202F005F000
         MVC   0(256,1),0(2)           => D2FF10002000
         MVC   0(0,1),0(2)             => D20010002000
         MVC   0(,1),0(2)              => D20010002000
         PACK  PACKED,TEXT             => F229F00EF004
         ZAP   0(16,1),2(1,3)          => F8F010003002
         SRP   PACKED,63,5             => F025F00E003F
         MVCK  0(1,2),4(5),3           => D91320005004
         TPROT 0(1),16                 => E50110000010
         LDR   6,0                     => 2860
         AXR   0,4                     => 3604
         MVCL  2,14                    => 0E2E
         DC    X'FF'                   => FF00
         LR    0,0                     => 1800
         CNOP  2,8
         DS    0D
         CNOP  6,8                     => 070007000700
         CCW   2,TEXT,X'20',L'TEXT     => 020000042000000A
         END
