/* Writing data sets into containers. */
#ifndef CONTAINER_EXPORT_H
#define CONTAINER_EXPORT_H

#include "data/location.h"
#include "staging.h"

/* A data set that is ready to go. */
typedef struct {
    const char *name;
    Attributes attributes; /* its own */
    Location sequential;   /* its data; of a library, its unload */
    Attributes carried;    /* those of `sequential` */
    uint64_t bytes;
    uint32_t directory_blocks;
} Export;

typedef struct {
    Staging *staging;
    const Export *items;
    size_t count;
    int fd;
    const char *path; /* whose suffix chooses among the forms of a format */
    const char *volser;
    time_t time;
} ExportJob;

bool xmit_write(const ExportJob *job, Error *error);
bool tape_image_write(const ExportJob *job, Error *error);
/* A zip or tar archive, with each data set as the file NAME.xmi. */
bool archive_of_xmits_write(const ExportJob *job, Error *error);

#endif
