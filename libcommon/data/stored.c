/*
 * Reading and writing the blocks of a stored file.
 *
 * The header says where the blocks end, and is written last. So adding to a file is atomic, and a
 * file that holds nothing yet can be written where it lies. Any other is replaced by renaming.
 */
#include "data/stored.h"

#include "base/bytes.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

void stored_note_track(StoredFile *stored)
{
    if (stored->file.access >= ACCESS_BROWSE &&
        TTR_TRACK(stored->file.position.last) == stored->tracks.count)
        *VECTOR_PUSH(&stored->tracks) = stored->cursor;
}

static void next_track(StoredFile *stored)
{
    stored->file.position = (TrackPosition){TTR(TTR_TRACK(stored->file.position.last) + 1, 0), 0};
    stored_note_track(stored);
}

static void pass_block(StoredFile *stored, const Block *block)
{
    stored->cursor.offset += PREFIX_SIZE + block->keylen + block->length;
    stored->cursor.blocks++;
    stored->cursor.bytes += block->length;
}

static DataResult damaged(const StoredFile *stored, Error *error)
{
    error_code(error, DATA_DAMAGED, "the file is damaged at byte %" PRIu64, stored->cursor.offset);
    return DATA_FAILED;
}

/* Makes the block at the cursor, or the mark of an empty track, readable. */
static DataResult fetch(StoredFile *stored, const uint8_t **prefix, Error *error)
{
    uint64_t left = stored->header.end - stored->cursor.offset;
    size_t size = PREFIX_SIZE;
    if (left >= size) {
        if (!(*prefix = window_read(&stored->window, stored->cursor.offset, size, error)))
            return DATA_FAILED;
        size += (size_t)(*prefix)[PREFIX_KEYLEN] + get16(*prefix + PREFIX_LENGTH);
    }
    if (left < size)
        return left == 0 || stored->open_ended ? DATA_END : damaged(stored, error);
    *prefix = window_read(&stored->window, stored->cursor.offset, size, error);
    return *prefix ? DATA_OK : DATA_FAILED;
}

static void take_format(StoredFile *stored, bool own, Block *block)
{
    Attributes *attributes = &stored->file.attributes;
    stored->own_format = own && block->keylen == FORMAT_SIZE;
    *attributes = stored->usual;
    if (!stored->own_format)
        return;
    attributes->recfm = block->key[0];
    attributes->lrecl = get16(block->key + FORMAT_LRECL);
    attributes->blksize = get16(block->key + FORMAT_BLKSIZE);
    attributes_complete(attributes);
    block->keylen = 0;
}

static DataResult stored_read(BlockFile *file, Block *block, Error *error)
{
    StoredFile *stored = (StoredFile *)file;
    const uint8_t *prefix;
    DataResult result;
    while ((result = fetch(stored, &prefix, error)) == DATA_OK) {
        if ((*prefix & (STARTS_TRACK | EMPTY_TRACK)) && file->position.used)
            next_track(stored);
        if (*prefix != EMPTY_TRACK)
            break;
        stored->cursor.offset += PREFIX_SIZE;
        next_track(stored);
    }
    if (result != DATA_OK)
        return result;
    if ((*prefix & ~(STARTS_TRACK | OWN_FORMAT)) || TTR_RECORD(file->position.last) == UINT8_MAX)
        return damaged(stored, error);
    block->keylen = prefix[PREFIX_KEYLEN];
    block->length = get16(prefix + PREFIX_LENGTH);
    block->key = prefix + PREFIX_SIZE;
    block->data = block->key + block->keylen;
    file->position.last++;
    file->position.used += block_cost(block->keylen, block->length);
    pass_block(stored, block);
    if ((*prefix & OWN_FORMAT) || stored->own_format)
        take_format(stored, *prefix & OWN_FORMAT, block);
    return DATA_OK;
}

void stored_end_here(StoredFile *stored)
{
    stored->header.end = stored->cursor.offset;
    stored->header.label.blocks = stored->cursor.blocks;
    stored->header.label.bytes = stored->cursor.bytes;
    stored->header.label.end = stored->file.position;
    stored->tracks.count = MIN(stored->tracks.count, TTR_TRACK(stored->file.position.last) + 1);
}

static bool put_block(StoredFile *stored, const Block *block, uint8_t flags, Error *error)
{
    BlockFile *file = &stored->file;
    uint8_t *prefix = window_write(&stored->window, stored->cursor.offset,
                                   PREFIX_SIZE + block->keylen + block->length, error);
    if (!prefix)
        return false;
    *prefix = TTR_RECORD(file->position.last) == 1 ? STARTS_TRACK | flags : flags;
    prefix[PREFIX_KEYLEN] = block->keylen;
    put16(prefix + PREFIX_LENGTH, block->length);
    if (block->keylen)
        memmove(prefix + PREFIX_SIZE, block->key, block->keylen);
    if (block->length)
        memmove(prefix + PREFIX_SIZE + block->keylen, block->data, block->length);
    if (*prefix & STARTS_TRACK) {
        stored->tracks.count = MIN(stored->tracks.count, TTR_TRACK(file->position.last));
        stored_note_track(stored);
    }
    pass_block(stored, block);
    stored_end_here(stored);
    return true;
}

static bool stored_write(BlockFile *file, const Block *block, Error *error)
{
    StoredFile *stored = (StoredFile *)file;
    if (!stored->window.appending || !stored->own_format)
        return put_block(stored, block, 0, error);
    uint8_t format[FORMAT_SIZE] = {file->attributes.recfm};
    put16(format + FORMAT_LRECL, file->attributes.lrecl);
    put16(format + FORMAT_BLKSIZE, file->attributes.blksize);
    return put_block(stored, &(Block){block->data, block->length, format, sizeof format},
                     OWN_FORMAT, error);
}

static bool stored_flush(BlockFile *file, Error *error)
{
    Window *window = &((StoredFile *)file)->window;
    return !window->appending || window_flush(window, error);
}

static bool sync_data(int fd, Error *error)
{
    return fdatasync(fd) == 0 || error_errno(error, "cannot write");
}

static bool write_header(int fd, const Header *header, Error *error)
{
    uint8_t bytes[HEADER_SIZE];
    header_encode(bytes, header);
    return pwrite_all(fd, bytes, sizeof bytes, 0) || error_errno(error, "cannot write");
}

bool stored_finish(StoredFile *stored, Error *error)
{
    Header *header = &stored->header;
    int fd = stored->window.fd;
    bool sync_in_place = stored->file.location.durable && !stored->replacement.path;
    Buffer trailer = {0};
    trailer_encode(&trailer, stored->file.entries.items, stored->file.entries.count);
    header->trailer_size = (uint32_t)trailer.length;
    bool ok = window_flush(&stored->window, error);
    if (ok && (!pwrite_all(fd, trailer.data, trailer.length, header->end) ||
               (stored->file.access != ACCESS_WRITE && !stored->replacement.path &&
                ftruncate(fd, (off_t)(header->end + trailer.length)) != 0)))
        ok = error_errno(error, "cannot write");
    buffer_free(&trailer);
    return ok && (!sync_in_place || sync_data(fd, error)) && write_header(fd, header, error) &&
           (!sync_in_place || sync_data(fd, error));
}

static bool stored_commit(BlockFile *file, Error *error)
{
    StoredFile *stored = (StoredFile *)file;
    if (stored->window.appending)
        return window_flush(&stored->window, error) &&
               (!file->location.durable || sync_data(stored->window.fd, error));
    if (!stored_finish(stored, error))
        return false;
    if (!stored->replacement.path)
        return true;
    stored->window.fd = -1;
    return newfile_commit(&stored->replacement, file->location.durable, error);
}

static void stored_release(BlockFile *file)
{
    StoredFile *stored = (StoredFile *)file;
    Error ignored;
    stored_flush(file, &ignored);
    if (stored->replacement.path)
        newfile_abandon(&stored->replacement);
    else if (stored->window.fd >= 0)
        close(stored->window.fd);
    window_free(&stored->window);
    free(stored->tracks.items);
}

static const BlockOperations operations = {stored_read, stored_write, stored_flush, stored_commit,
                                           stored_release};

bool blocks_can_position(const BlockFile *file)
{
    return file->operations == &operations && file->access >= ACCESS_BROWSE;
}

void stored_rewind(StoredFile *stored)
{
    stored->cursor = (Cursor){.offset = HEADER_SIZE};
    stored->file.position = (TrackPosition){0};
    stored_note_track(stored);
}

static StoredFile *stored_new(int fd, const Header *header, const Location *location, Access access,
                              const Attributes *wanted, const Attributes *label)
{
    Attributes known = header->label.attributes;
    if (label)
        attributes_merge(&known, label);
    StoredFile *stored = blocks_new(sizeof *stored, &operations, location, access, wanted, &known);
    stored->window = (Window){.fd = fd, .eager = location->durable && fd >= 0};
    stored->header = *header;
    stored->usual = stored->file.attributes;
    if (access_is_output(access) || !header->label.blocks)
        stored->header.label.attributes = stored->file.attributes;
    stored_rewind(stored);
    return stored;
}

static BlockFile *checked(StoredFile *stored, bool ok)
{
    if (!ok)
        blocks_abandon(&stored->file);
    return ok ? &stored->file : NULL;
}

BlockFile *stored_adopt(int fd, const Header *header, const Location *location, Access access,
                        const Attributes *wanted, const Attributes *label, Error *error)
{
    StoredFile *stored = stored_new(fd, header, location, access, wanted, label);
    struct stat status;
    stored->open_ended = !header->end;
    if (stored->open_ended)
        stored->header.end = fstat(fd, &status) == 0 ? (uint64_t)status.st_size : HEADER_SIZE;
    return checked(stored, trailer_read(fd, header, &stored->file.entries, error));
}

BlockFile *stored_begin(const char *path, const Label *label, const Location *location,
                        Access access, const Attributes *wanted, Error *error)
{
    NewFile replacement = {.fd = -1};
    if (path && !newfile_open(&replacement, path, error))
        return NULL;
    StoredFile *stored =
        stored_new(replacement.fd, &(Header){.label = *label}, location, access, wanted, NULL);
    stored->replacement = replacement;
    stored_end_here(stored);
    return &stored->file;
}

/* Records that are added must be like those that are there, or neither could be read. */
static bool keep_attributes(StoredFile *stored, const Attributes *old, Error *error)
{
    Attributes *new = &stored->header.label.attributes;
    if (recfm_kind(old->recfm) != recfm_kind(new->recfm) ||
        (recfm_kind(old->recfm) == RECFM_F && old->lrecl != new->lrecl))
        return error_code(error, DATA_BAD_ATTRIBUTES, "it has %s, and cannot be extended with %s",
                          attributes_text(old).text, attributes_text(new).text);
    new->recfm |= old->recfm &(RECFM_BLOCKED | RECFM_SPANNED);
    new->lrecl = MAX(new->lrecl, old->lrecl);
    new->blksize = MAX(new->blksize, old->blksize);
    return true;
}

static bool go_to_end(StoredFile *stored, Error *error)
{
    const Label *label = &stored->header.label;
    DataResult result = DATA_OK;
    if (!stored->open_ended) {
        stored->cursor = (Cursor){stored->header.end, label->blocks, label->bytes};
        stored->file.position = label->end;
    }
    for (Block block; result == DATA_OK;)
        result = stored_read(&stored->file, &block, error);
    stored_end_here(stored);
    return result == DATA_END;
}

static BlockFile *extend(int fd, const Header *header, const Location *location, Access access,
                         const Attributes *wanted, Error *error)
{
    BlockFile *file = stored_adopt(fd, header, location, access, wanted, NULL, error);
    StoredFile *stored = (StoredFile *)file;
    return file ? checked(stored, go_to_end(stored, error) &&
                                      (!stored->cursor.blocks ||
                                       keep_attributes(stored, &header->label.attributes, error)))
                : NULL;
}

/* Begins a replacement, which under DISP=MOD starts with the old blocks. */
static BlockFile *replace(int fd, const Header *header, const Location *location, Access access,
                          const Attributes *wanted, Error *error)
{
    BlockFile *old = stored_adopt(fd, header, location, ACCESS_READ, NULL, NULL, error);
    BlockFile *file =
        old ? stored_begin(location->paths[0], &header->label, location, access, wanted, error)
            : NULL;
    if (file && location->append && header->end != HEADER_SIZE)
        file = checked((StoredFile *)file,
                       keep_attributes((StoredFile *)file, &header->label.attributes, error) &&
                           blocks_copy(old, file, error));
    blocks_abandon(old);
    return file;
}

/* The first to write gives a spool file its attributes. Others add to it, even at the same time. */
static BlockFile *open_spool(const Location *location, const Attributes *wanted, Error *error)
{
    int fd = open(location->paths[0], O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (fd < 0) {
        error_errno(error, "cannot open %s", location->paths[0]);
        return NULL;
    }
    Header old = {0};
    off_t size = lseek(fd, 0, SEEK_END);
    bool ok = size == 0 || header_read(fd, &old, error) != DATA_FAILED;
    StoredFile *stored = stored_new(fd, &old, location, ACCESS_WRITE, wanted, NULL);
    const Attributes *first = &old.label.attributes, *own = &stored->file.attributes;
    bool shared = size > HEADER_SIZE || (size > 0 && !old.end);
    stored->own_format = shared && (first->recfm != own->recfm || first->lrecl != own->lrecl ||
                                    first->blksize < own->blksize);
    if (shared)
        stored->header = old;
    stored->header.end = 0;
    ok = ok && write_header(fd, &stored->header, error);
    if (ok && fcntl(fd, F_SETFL, O_APPEND) != 0)
        ok = error_errno(error, "cannot open %s", location->paths[0]);
    if (ok && size == 0 && location->durable)
        ok = sync_parent(location->paths[0], error);
    stored->window.appending = true;
    return checked(stored, ok);
}

BlockFile *stored_open_output(const Location *location, Access access, const Attributes *wanted,
                              Error *error)
{
    if (location->kind == LOCATION_SPOOL)
        return open_spool(location, wanted, error);
    const char *path = location_existing_path(location);
    bool on_top = path == location->paths[0];
    int fd = path ? open(path, (on_top ? O_RDWR : O_RDONLY) | O_CLOEXEC) : -1;
    if (path && fd < 0) {
        error_errno(error, "cannot open %s", path);
        return NULL;
    }
    Header header;
    DataResult found = path ? header_read(fd, &header, error) : DATA_END;
    if (found == DATA_OK && on_top && !header.trailer_size &&
        (location->append || header.end == HEADER_SIZE))
        return extend(fd, &header, location, access, wanted, error);
    if (found == DATA_OK)
        return replace(fd, &header, location, access, wanted, error);
    if (fd >= 0)
        close(fd);
    /* A damaged data set can be written anew, but one from a later version is left alone. */
    if (found == DATA_FAILED && (location->append || error->code != DATA_DAMAGED))
        return NULL;
    return stored_begin(location->paths[0], &(Label){0}, location, access, wanted, error);
}
