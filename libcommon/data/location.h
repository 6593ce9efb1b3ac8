/*
 * A Location says where the data of one DD lies and how it is to be read and written. It owns
 * nothing: its strings and code page must outlive whatever is opened from it. Zeroed, it is DUMMY.
 */
#ifndef DATA_LOCATION_H
#define DATA_LOCATION_H

#include "base/arena.h"
#include "data/attributes.h"
#include "data/name.h"
#include "text/codepage.h"

typedef enum {
    LOCATION_DUMMY,
    LOCATION_STORED, /* a data set in our own format: a file, or for a library a directory */
    LOCATION_SPOOL,  /* a stored file that is only added to, and keeps its data after any failure */
    LOCATION_HOST,   /* a user's file, or a directory that stands for a library */
    LOCATION_STREAM, /* an open descriptor, which is left open */
    LOCATION_TAPE,   /* one file of an AWS or HET image */
} LocationKind;

/* What a host file, a stream or a plain file in a library holds. */
typedef enum {
    FORMAT_AUTO,   /* text, unless it is seen to be an object deck or in our own format */
    FORMAT_TEXT,   /* a line for each record */
    FORMAT_BINARY, /* the records' bytes, and nothing between them */
    FORMAT_RECORD, /* each record after a four-byte length, as in FILEDATA=RECORD */
    FORMAT_PRINT,  /* text; in writing, carriage control is obeyed and not copied */
} HostFormat;

typedef enum { TAPE_STANDARD_LABELS, TAPE_NO_LABELS, TAPE_BYPASS_LABELS } TapeLabelling;

enum { LOCATION_LAYERS = 4 };

typedef struct {
    LocationKind kind;
    /*
     * The layers, top first, the rest NULL. Any may be missing. Reading finds the topmost file or
     * member; every change goes to paths[0], which is made when need be.
     */
    const char *paths[LOCATION_LAYERS];
    int fd;                   /* of a stream */
    const char *dsname;       /* for messages and tape labels; may be NULL */
    char member[MEMBER_SIZE]; /* if not empty, the location is this member of a library */
    Attributes attributes;    /* the DD's own, which override the label's */
    HostFormat format;
    const CodePage *codepage; /* of text; NULL is the default */
    bool append;              /* DISP=MOD */
    bool durable;             /* sync what is written, on closing */
    bool read_only;           /* every change fails, with EROFS */
    uint64_t record_limit;    /* OUTLIM, or 0 */
    uint32_t track_limit;     /* SPACE with all its extents, if enforced; else 0 */
    struct {
        uint32_t file; /* from 1; 0 means 1 */
        TapeLabelling labelling;
        char volser[VOLSER_SIZE];
    } tape;
} Location;

static inline Location location_of(LocationKind kind, const char *path)
{
    return (Location){.kind = kind, .paths = {path}};
}

static inline Location location_of_stream(int fd, HostFormat format)
{
    return (Location){.kind = LOCATION_STREAM, .fd = fd, .format = format};
}

/* What to call it in a message: the data set's name, else the path. Without the member. */
const char *location_name(const Location *location);
const CodePage *location_codepage(const Location *location);
/* The topmost layer that exists, or NULL. */
const char *location_existing_path(const Location *location);

/*
 * A location as pairs of text, for a step description or a command line; the code page is left
 * out. The keys: kind (dummy, stored, spool, host, stream, tape), path (once for each layer), fd,
 * dsname, member, dsorg, recfm, lrecl, blksize, keylen, filedata (auto, text, binary, record,
 * print), append, durable and read-only (yes, no), outlim, tracks, file, labels (sl, nl, blp) and
 * volser.
 */
typedef void LocationVisitor(void *context, const char *key, const char *value);
/* Visits the fields that are not zero. */
void location_describe(const Location *location, LocationVisitor *visit, void *context);
/* Strings are copied to the arena. An unknown key has the code ENOENT. */
bool location_set(Location *location, const char *key, const char *value, Arena *arena,
                  Error *error);

#endif
