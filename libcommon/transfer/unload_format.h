/* The layout of an unload's records, for the two files that read and write it. */
#ifndef TRANSFER_UNLOAD_FORMAT_H
#define TRANSFER_UNLOAD_FORMAT_H

/* The first record, COPYR1. */
enum {
    COPYR1_FLAGS = 0,
    COPYR1_MARK = 1,
    COPYR1_DSORG = 4,
    COPYR1_BLKSIZE = 6,
    COPYR1_LRECL = 8,
    COPYR1_RECFM = 10,
    COPYR1_KEYLEN = 11,
    COPYR1_UNLOAD_BLKSIZE = 14,
    COPYR1_DEVICE = 16, /* 20 bytes, as DEVTYPE gives them */
    COPYR1_HEADS = 26,
    COPYR1_HEADER_RECORDS = 36,
    COPYR1_LEAST_SIZE = 36,
    COPYR1_SIZE = 56,

    UNLOAD_MARK = 0xCA6D0F,
    UNLOAD_INCOMPLETE = 0x80,
    UNLOAD_PDSE_FORM = 0x40,
};

/* The second, COPYR2: the end of the library's DEB. */
enum {
    COPYR2_EXTENT_COUNT = 0,
    COPYR2_EXTENTS = 16,
    COPYR2_SIZE = 276,

    UNLOAD_EXTENTS = 16,
    EXTENT_FIRST_CYLINDER = 6,
    EXTENT_FIRST_HEAD = 8,
    EXTENT_LAST_CYLINDER = 10,
    EXTENT_LAST_HEAD = 12,
    EXTENT_TRACKS = 14,
    EXTENT_SIZE = 16,
};

/* What stands before each block. */
enum {
    COUNT_FLAGS = 0,
    COUNT_EXTENT = 1,
    COUNT_CYLINDER = 4,
    COUNT_HEAD = 6,
    COUNT_RECORD = 8,
    COUNT_KEYLEN = 9,
    COUNT_LENGTH = 10,
    COUNT_SIZE = 12,

    COUNT_NOTE_LIST = 0x80, /* an advance copy of a note list, which comes again in its place */
    COUNT_LAST_NOTE_LIST = 0xE0,
};

#endif
