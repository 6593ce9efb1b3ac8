/*
 * The source map: the statement that made each instruction, and the names and types of fields.
 * The assembler builds it, the linker moves it, and an abend report reads it. It travels in SYM
 * cards and SYM records, which IBM's linkage editor and program fetch pass over.
 */
#ifndef MODULE_SOURCE_H
#define MODULE_SOURCE_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/memory.h"

/* Addresses are those of the module's text, and `section` is an ESDID. Strings are UTF-8. */
typedef struct {
    uint32_t address, length;
    uint16_t section;
    uint32_t line, number; /* in the file; in the listing */
    const char *file;
    const char *text; /* the statement as assembled, without its sequence field */
    const char *call; /* for a generated statement, the macro call on that line; else NULL */
} SourceStatement;

typedef struct {
    uint32_t address, length; /* all that the DC or DS covers, at least its length attribute */
    uint16_t section;
    char type;        /* the type attribute: 'P', 'C', 'F' and so on */
    const char *name; /* a literal goes by its text, such as =P'1' */
} SourceField;

/* A zeroed SourceMap is empty. */
typedef struct {
    VECTOR(SourceStatement) statements;
    VECTOR(SourceField) fields;
    Arena strings;
} SourceMap;

/* Both copy the strings. Any order will do. */
void source_add_statement(SourceMap *map, const SourceStatement *statement);
void source_add_field(SourceMap *map, const SourceField *field);
void source_free(SourceMap *map);

/* Appends the stored form, which is empty for an empty map. */
void source_encode(const SourceMap *map, Buffer *out);
bool source_decode(SourceMap *map, const uint8_t *bytes, size_t size, Error *error);

#endif
