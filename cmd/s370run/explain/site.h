/* What the parts of a report share: turning an address into a module, a name and a source line. */
#ifndef EXPLAIN_SITE_H
#define EXPLAIN_SITE_H

#include "explain/explain.h"
#include "module/source.h"

/* Each pointer is NULL if that much is not known. */
typedef struct {
    uint32_t address, offset; /* in storage; in the module */
    const LoadedModule *loaded;
    const EsdSymbol *section;
    const SourceMap *source;
    const SourceStatement *statement;
} Site;

Site site_at(Explainer *explainer, const Scene *scene, uint32_t address);
/* The field that best matches `length` bytes at the site, or NULL. */
const SourceField *site_field(const Site *site, uint32_t length);

/* "PAYROLL+1A4 (TAX+24)", or outside any module "address 0001A4". */
void site_append_name(const Site *site, Buffer *out);
/* "tax.asm:12", if the site has a statement. */
void site_append_line(const Site *site, Buffer *out);
/* A user's text without its outer blanks, made printable. */
void append_trimmed(Buffer *out, const char *text);

/* operands.c: lines on the instruction at the site and on what it works with. */
void describe_instruction(Explainer *explainer, const Scene *scene, const Site *site, Buffer *out);
/* Its bytes and their disassembly, on the current line. */
void append_instruction(const uint8_t *bytes, Buffer *out);
/* NULL if the instruction is not wholly in storage. */
const uint8_t *site_instruction(const Scene *scene, uint32_t address);

#endif
