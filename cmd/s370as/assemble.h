/* The assembler as its callers see it: cards in; an object deck, a listing and diagnostics out. */
#ifndef ASSEMBLE_H
#define ASSEMBLE_H

#include "cards.h"
#include "options.h"

enum { SEVERITY_WARNING = 4, SEVERITY_ERROR = 8, LISTING_COLUMNS = 121 };

typedef enum { MEMBER_FAILED = -1, MEMBER_ABSENT, MEMBER_READ } MemberResult;

/* Takes a line whose first character is an ASA carriage control. */
typedef void LinePrinter(void *context, Span line);

typedef struct {
    void *context;
    /* Fills an empty CardFile with a macro or COPY member. The name is a symbol, in capitals. */
    MemberResult (*read_member)(void *context, const char *name, CardFile *member, Error *error);
    LinePrinter *print;    /* the listing, or NULL */
    LinePrinter *terminal; /* the diagnostics alone (SYSTERM), or NULL */
    bool silent;           /* nothing on standard error */
} Surroundings;

typedef struct {
    unsigned severity; /* the highest */
    bool abandoned;    /* a limit was passed, so there is no deck */
    Buffer deck;       /* the caller frees it */
} Outcome;

Outcome assemble(const CardFile *source, const Options *options, const Surroundings *surroundings);

#endif
