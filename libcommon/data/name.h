/* The names of data sets and members, and the file names that stand for them. */
#ifndef DATA_NAME_H
#define DATA_NAME_H

#include "base/error.h"

#include <stddef.h>

/* Sizes of arrays, with the terminator. */
enum { MEMBER_SIZE = 9, DSNAME_SIZE = 45, VOLSER_SIZE = 7, ESCAPED_NAME_SIZE = 3 * 44 + 1 };

/* By the rules of JCL. The error says which rule is broken. */
bool dsname_check(const char *name, Error *error);
bool member_check(const char *name, Error *error);
/* Checks "a.b" or "a.b(member)", and gives its parts in upper case; no member is "". */
bool dsname_split(const char *text, char dsname[DSNAME_SIZE], char member[MEMBER_SIZE],
                  Error *error);

/* Like strcmp, in the EBCDIC order of a directory or a catalog. */
int name_compare(const char *a, const char *b);

/*
 * A program can give a name any bytes. In its file name all but upper case letters, digits,
 * @ # $ - and a period that is not first become %XX, so that it is one safe, visible component.
 */
void name_escape(char file[ESCAPED_NAME_SIZE], const char *name);
/* False if the file name is not one that name_escape makes, or the name does not fit. */
bool name_unescape(char *name, size_t size, const char *file);

/* The member that a file of a mapped directory is: "hello.asm" is HELLO. False if it is none. */
bool member_of_host_file(char member[MEMBER_SIZE], const char *file);

#endif
