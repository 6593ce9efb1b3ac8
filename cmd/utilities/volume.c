#include "volume.h"

#include <stdlib.h>
#include <string.h>

bool operand_dsname(Utility *utility, const Operand *operand, char name[DSNAME_SIZE])
{
    if (!operand)
        return false;
    return (dsname_check(operand->text, &utility->error) &&
            copy_string(name, DSNAME_SIZE, operand->text)) ||
           utility_reject(utility, FAULT_VALUE, operand->value_spot, "%s", utility->error.text);
}

bool is_tape_unit(const char *device)
{
    return strncmp(device, "24", 2) == 0 || strncmp(device, "34", 2) == 0 ||
           strncmp(device, "TAPE", 4) == 0;
}

bool operand_volume(Utility *utility, const Operand *operands, CatalogEntry *entry)
{
    const Operand *operand = operand_find(operands, "VOL");
    copy_string(entry->volume, sizeof entry->volume, SYSTEM_VOLUME);
    if (!operand)
        return true;
    const char *device = operand->text;
    const char *serial = device + strcspn(device, "=");
    serial += strspn(serial, "=(");
    size_t length = strcspn(serial, ",)");
    if (length == 0 || length >= VOLSER_SIZE)
        return utility_reject(utility, FAULT_VALUE, operand->value_spot,
                              "the form is VOL=device=serial, as in VOL=3350=PUB000");
    copy_string(entry->volume, length + 1, serial);
    entry->tape = is_tape_unit(device);
    entry->file = entry->tape && serial[length] == ','
                      ? (uint32_t)strtoul(serial + length + 1, NULL, 10)
                      : entry->tape;
    return true;
}
