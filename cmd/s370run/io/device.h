/*
 * Absolute disk addresses. Every data set is one extent that begins on cylinder 1 of its volume,
 * and is as long as the volume unless the program formats it for direct access.
 */
#ifndef IO_DEVICE_H
#define IO_DEVICE_H

#include "io/allocation.h"

enum { EXTENT_FIRST_TRACK = DISK_HEADS, VOLUME_TRACKS = (DISK_CYLINDERS - 1) * DISK_HEADS };

/* The four bytes CCHH of a track of the extent. */
void put_track_address(uint8_t *cchh, uint32_t track);
/* False if the address is before the extent, or is no address. */
bool get_track_address(const uint8_t *cchh, uint32_t *track);
void put_disk_address(uint8_t address[ADDRESS_SIZE], uint8_t extent, Ttr ttr);
bool get_disk_address(const uint8_t address[ADDRESS_SIZE], Ttr *ttr);

enum { DEVICE_SIZE = 20 };

/* The 3350's entry in the device characteristics table. */
void describe_disk(uint8_t entry[DEVICE_SIZE]);
/* Gives the CVT its table of disks and its routines for addresses and track capacity. */
void device_tables_build(Supervisor *sv);

#endif
