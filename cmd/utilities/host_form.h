/*
 * The form in which a host program gets the records of one DD: how they are set apart, and which
 * of their bytes are text. docs/native-programs.md is the guide to it.
 */
#ifndef UTILITIES_HOST_FORM_H
#define UTILITIES_HOST_FORM_H

#include "step/step.h"

enum { FORM_MOST_FIELDS = 64 };

typedef enum {
    FRAMING_LINES,    /* UTF-8, each with a newline */
    FRAMING_FIXED,    /* nothing between them */
    FRAMING_VARIABLE, /* each after a four-byte length */
} Framing;

typedef struct {
    Framing framing;
    bool raw;        /* no byte is translated */
    uint32_t length; /* of the program's records, if it has said; else 0 */
    size_t field_count;
    struct {
        uint32_t first, last;   /* columns, from 1 */
    } fields[FORM_MOST_FIELDS]; /* packed or binary, and so not translated */
} Form;

/* From a StepDataSet's `native`, which may be NULL. `recfm` is that of the data set, or 0. */
bool form_parse(Form *form, const char *rule, uint8_t recfm, Error *error);
bool form_is_text_at(const Form *form, size_t index);

/* Appends a record as the program is to read it. Bytes that are not text are refused. */
bool form_encode(const Form *form, const CodePage *page, const Record *record, Buffer *out,
                 Error *error);
/* Appends what the program wrote for one record, not a line, as the data set is to hold it. */
bool form_decode(const Form *form, const CodePage *page, const Record *written, Buffer *out,
                 Error *error);

#endif
