/* IEFUJV, the installation exit that sees each job's JCL and may refuse it. */
#ifndef SUBMIT_VALIDATE_H
#define SUBMIT_VALIDATE_H

#include "interpreter.h"
#include "smf/smf.h"

/* What the exit prints, and its refusal, are added to the listing. */
bool validate_job(const Smf *smf, const Interpreter *in, Buffer *listing);

#endif
