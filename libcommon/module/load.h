/*
 * Load modules: the undefined-length records of a member that the linkage editor wrote. In order:
 * SYM, CESD (the composite ESD), IDR, perhaps a scatter table, then text records, each announced by
 * a control record and followed by its RLD, and for an overlay program a note list.
 */
#ifndef MODULE_LOAD_H
#define MODULE_LOAD_H

#include "module/entry.h"
#include "module/module.h"

/* A member's records, end to end in `bytes`. Zeroed it is empty. */
typedef struct {
    Buffer bytes;
    VECTOR(uint32_t) lengths;
} LoadRecords;

void load_records_add(LoadRecords *records, const void *record, size_t length);
void load_records_free(LoadRecords *records);

/* Whether a file or record starts as a load module does. */
bool load_is_module(const uint8_t *bytes, size_t size);
/* Finds the records of a bare module: a file that has them end to end, with or without RDWs. */
bool load_split(LoadRecords *records, const uint8_t *bytes, size_t size, Error *error);

/*
 * Reads and checks a module, so that module_place cannot stray. `entry` is its directory entry,
 * which gives module->entry, or NULL. The caller frees the module, whatever the result.
 */
bool load_read(Module *module, const LoadRecords *records, const ModuleEntry *entry, Error *error);

/* Gives the TTR of a member's record from its index, counting from 0. */
typedef uint32_t LoadTtr(void *context, size_t record);

/*
 * Makes a directory entry for records that have none. The entry point is not in the records: it is
 * taken to be a run-time library's start, else the symbol `name` (or NULL), else the first section.
 * With no `ttr`, the entry's TTRs are record indexes.
 */
bool load_deduce_entry(ModuleEntry *entry, const LoadRecords *records, const char *name,
                       LoadTtr *ttr, void *context, Error *error);

/*
 * Makes the records of a linked module, with no text record longer than `block_size`. The caller
 * has set the entry's chosen attributes; this sets its lengths, its entry point and the attributes
 * that follow from the module. Its TTRs, and those in the note list, are record indexes.
 * `date` is YYDDD.
 */
void load_write(const Module *module, size_t block_size, uint32_t date, LoadRecords *records,
                ModuleEntry *entry);

#endif
