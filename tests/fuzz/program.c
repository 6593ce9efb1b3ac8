/* Decks and load modules: whatever is accepted can be placed, linked again, written and read. */
#include "module/program.h"
#include "module/binder.h"
#include "module/load.h"
#include "module/overlay.h"

#include <stdlib.h>

enum { LONGEST = 1 << 18 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void place(const Module *module)
{
    uint8_t *storage = xcalloc(module->length, 1);
    Error error;
    module_place(module, MODULE_ROOT_SEGMENT, storage, 0);
    for (unsigned segment = MODULE_ROOT_SEGMENT; segment <= module->segment_count; segment++)
        overlay_load(module, segment, storage, 0, &error);
    free(storage);
}

static void write_and_read(const Module *module)
{
    LoadRecords records = {0};
    ModuleEntry entry = {0};
    Module again;
    Error error;
    load_write(module, 256, 0, &records, &entry);
    if (!load_read(&again, &records, &entry, &error) ||
        again.relocations.count != module->relocations.count)
        abort();
    module_free(&again);
    load_records_free(&records);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Module module;
    ModuleEntry entry;
    Binder binder = {0};
    Error error;
    if (program_from_bytes(&module, &entry, data, size, "MAIN", &error) &&
        module.length < LONGEST) {
        place(&module);
        if (binder_add(&binder, &module, &error) &&
            binder_place(&binder, MODULE_ROOT_SEGMENT, 0) < LONGEST &&
            binder_finish(&binder, &module, &error))
            write_and_read(&module);
    }
    binder_free(&binder);
    module_free(&module);
    return 0;
}
