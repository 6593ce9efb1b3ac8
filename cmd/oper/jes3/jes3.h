/* JES3's commands, which begin with an asterisk. Their nouns are letters: J=job, N, G, Q and so on.
 */
#ifndef OPER_JES3_JES3_H
#define OPER_JES3_JES3_H

#include "command.h"

/* inquiry.c */
Verb obey_inquiry;
/* modify.c */
Verb obey_jes3_modify, obey_jes3_vary;
/* programs.c: *X and *C */
Verb obey_call, obey_program_cancel;

#endif
