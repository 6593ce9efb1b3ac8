/* Diagnostics. They are about the statement in hand, and are kept until the assembly is over. */
#ifndef REPORT_H
#define REPORT_H

#include "assembly.h"

typedef enum {
#define MESSAGE(name, number, severity, text) MSG_##name,
#include "messages.h"
#undef MESSAGE
} Message;

struct Diagnostic {
    Statement statement; /* a copy, since one that is not listed is not kept */
    size_t order;
    const char *at; /* in the model's text, or NULL */
    Span text;
    unsigned number, severity;
};

/* `at` is the place in the statement, or NULL. These return false. */
bool report(Assembly *as, Message message, const char *at);
bool report_about(Assembly *as, Message message, Span subject);
/* For a subject that is not part of the statement's text. */
bool report_at(Assembly *as, Message message, const char *at, Span subject);
void report_mnote(Assembly *as, unsigned severity, Span text);
/* Reports a limit that was passed, and ends the assembly. */
bool abandon(Assembly *as, Message message, Span subject);

/* Puts the diagnostics in the order of their statements. */
void report_sort(Assembly *as);
/* Shows them on standard error. */
void report_show(const Assembly *as);

#endif
