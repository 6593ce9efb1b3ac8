/* The parameter list of the catalog and volume services, which the CAMLST macro makes. */
#ifndef IO_CAMLST_H
#define IO_CAMLST_H

#include "io/allocation.h"

/* Its first word. The last byte is the limit of a new generation data group. */
enum {
    CAMLST_ADD = 0x20000000,
    CAMLST_REPLACE = 0x10000000,
    CAMLST_REMOVE = 0x08000000,
    CAMLST_BY_BLOCK = 0x02000000,
    CAMLST_SEEK = 0x00800000,
    CAMLST_BUILD_INDEX = 0x00400000,
    CAMLST_BUILD_GROUP = 0x00200000,
    CAMLST_INDEX_ALIAS_OR_LINK = 0x00198000,
    CAMLST_DELETE_INDEX = 0x00040000,
    CAMLST_GROUP_SCRATCH = 0x00004000,
    CAMLST_GROUP_EMPTY = 0x00000800,
    CAMLST_VSAM = 0x00000100,
};

/* A volume list: a count, and for each volume a device type, a serial and a file number. */
enum { VOLUMES_FIRST = 2, VOLUME_SERIAL = 4, VOLUME_SEQUENCE = 10, VOLUME_ENTRY_SIZE = 12 };
enum { MOST_VOLUMES = 255 };

typedef struct {
    uint32_t options;
    uint32_t name_address, second, third;
    char name[DSNAME_SIZE];
} Camlst;

/* From the list that register 1 addresses. */
Camlst camlst_fetch(Supervisor *sv);
/* Takes the data set's name for this job, unless another has it or the job is confined. */
bool camlst_may_change(Supervisor *sv, const char *dsname, Error *error);

#endif
