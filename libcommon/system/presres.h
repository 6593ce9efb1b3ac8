/*
 * The site's volumes: the parameter member PRESRES, and over it what the operator has done since
 * the last IPL, which is kept in the file "mounted" in the same form.
 *
 *     volser,mount,use,unit comment
 */
#ifndef SYSTEM_PRESRES_H
#define SYSTEM_PRESRES_H

#include "base/memory.h"

/* In the order of their digits on a card. The last two are the operator's. */
typedef enum { USE_STORAGE, USE_PUBLIC, USE_PRIVATE } VolumeUse;
typedef enum { MOUNT_RESIDENT, MOUNT_RESERVED, MOUNT_OFFLINE = 8, MOUNT_UNLOADED } VolumeMount;

typedef struct {
    char serial[7], unit[9];
    VolumeMount mount;
    VolumeUse use;
} SiteVolume;

typedef VECTOR(SiteVolume) SiteVolumes;

/* Appends the cards of a file. A later card for a volume replaces an earlier. */
bool presres_read_file(const char *path, SiteVolumes *volumes, Error *error);
/* Appends the volumes that are mounted now, offline or not. */
bool site_volumes(const char *system, SiteVolumes *volumes, Error *error);
/* Records the operator's change. The caller keeps others from doing so at the same time. */
bool site_volume_set(const char *system, const SiteVolume *volume, Error *error);
/* Forgets all such changes. */
bool site_volumes_reset(const char *system, Error *error);

#endif
