/* The listing, and the messages that go in it. */
#ifndef MESSAGE_H
#define MESSAGE_H

#include "linker.h"

/* Return codes. A message's is four times the last digit of its number. */
enum { CODE_WARNING = 4, CODE_ERROR = 8, CODE_SEVERE = 12, CODE_TERMINAL = 16 };

typedef enum {
    SAY_OPTION_IGNORED,
    SAY_ENTRY_UNKNOWN,
    SAY_END_ENTRY_UNKNOWN,
    SAY_ENTRY_NOT_IN_ROOT,
    SAY_UNRESOLVED,
    SAY_NO_TEXT,
    SAY_EXCLUSIVE_ALLOWED,
    SAY_EXCLUSIVE,
    SAY_EXCLUSIVE_INVALID,
    SAY_ONE_SEGMENT,
    SAY_NO_CONTINUATION,
    SAY_DAMAGED_DECK,
    SAY_DAMAGED_MODULE,
    SAY_DEFINED_TWICE,
    SAY_CANNOT_OPEN,
    SAY_INPUT_OUTPUT,
    SAY_BAD_STATEMENT,
    SAY_TOO_MANY_REGIONS,
    SAY_TOO_MANY_SEGMENTS,
    SAY_TOO_MANY_ALIASES,
    SAY_NO_MEMBER,
    SAY_CANNOT_BIND,
    SAY_NOT_STORED,
    SAY_NAME_TAKEN,
    SAY_NO_DD,
    SAY_TOO_MANY_CALLS,
    SAY_NOT_CALLED,
    SAY_ALIAS_NOT_IN_ROOT,
    SAY_NESTED_TOO_DEEP,
    SAY_NAME_IN_LIBRARY,
    SAY_WRONG_ORGANIZATION,
    SAY_ALSO_TAKEN,
    SAY_COMMON_LONGER,
    SAY_NOT_MATCHED,
    SAY_IDENTIFIED,
    SAY_IDENTIFY_UNKNOWN,
    SAY_ALIAS_IS_NAME,
    SAY_COUNT,
} Message;

/* Issues a message about a subject, and raises the return code. */
void say(Linker *linker, Message message, const char *subject, ...) PRINTF_LIKE(3, 4);
/* Lists the meaning of each message issued for this module. */
void say_directory(Linker *linker);

/* False if the editor has no SYSPRINT. */
bool listing_open(Linker *linker);
/* The first character is the line's carriage control. */
void listing_line(Linker *linker, const char *format, ...) PRINTF_LIKE(2, 3);
/* False if any of it was lost, with the cause in linker->listing_error. */
bool listing_close(Linker *linker);

#endif
