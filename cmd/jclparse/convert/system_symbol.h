/* The symbols that need no definition: &SYSUID, the job's name, the date and the time. */
#ifndef CONVERT_SYSTEM_SYMBOL_H
#define CONVERT_SYSTEM_SYMBOL_H

#include "interpreter.h"

/*
 * Appends the value of the symbol at this ampersand, or with &NAME(START:LENGTH) a part of it.
 * Gives the bytes used up, or 0 if it is not one of these symbols.
 */
size_t system_symbol_replace(const Interpreter *in, const char *at, Buffer *out);

#endif
