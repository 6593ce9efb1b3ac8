/*
 * Open DCBs across a checkpoint. Their buffers and pools come back with the program's storage, so
 * a restart only opens each data set again, and goes to where the DCB was. What was written after
 * the checkpoint is cut off, but a block that was changed in place stays changed, as on MVS.
 */
#include "io/io.h"

#include "io/queued.h"
#include "io/tracks.h"
#include "svc/snapshot.h"

#include <stddef.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_IOBS = 1024 };

#define WORD(key, member)               \
    {                                   \
        key, offsetof(OpenFile, member) \
    }

/* The members that are plain uint32_t, and that may have any value without harm to the host. */
static const struct {
    const char *key;
    size_t offset;
} words[] = {
    WORD("merged", merged),
    WORD("tracks", extent_tracks),
    WORD("iobs", iobs),
    WORD("buffer-1", queued.buffers[0]),
    WORD("buffer-2", queued.buffers[1]),
    WORD("buffer-length", queued.buffer_length),
    WORD("pool", queued.pool),
    WORD("area", queued.record_area),
    WORD("area-length", queued.record_room),
    WORD("block-length", queued.block_length),
    WORD("block", queued.block),
    WORD("next", queued.next),
    WORD("end", queued.end),
    WORD("record", queued.record),
    WORD("record-length", queued.record_length),
    WORD("located", queued.located),
};

static uint32_t *word_of(OpenFile *file, size_t index)
{
    return (uint32_t *)(void *)((char *)file + words[index].offset);
}

/* Whether it has written, or may write, to something that takes effect only on closing. */
static bool needs_commit(const OpenFile *file)
{
    LocationKind kind = file->part->location.kind;
    return file_may_write(file) && (kind == LOCATION_STORED || kind == LOCATION_HOST);
}

static const char *obstacle_in(const OpenFile *file)
{
    const Location *location = &file->part->location;
    if (file->shelf && (file_may_write(file) || (file->slot && !location->member[0])))
        return "A LIBRARY IS OPEN FOR OUTPUT, OR AT A MEMBER THAT FIND OR POINT CHOSE";
    if (file_may_write(file) && location->kind == LOCATION_TAPE)
        return "A TAPE IS OPEN FOR OUTPUT";
    /* Only fixed records are read back from a host file in the blocks that they were written in. */
    if (needs_commit(file) && location->kind == LOCATION_HOST &&
        (recfm_kind(file->attributes.recfm) != RECFM_F || location->format == FORMAT_PRINT))
        return "A HOST FILE IS OPEN FOR OUTPUT THAT IS NOT PLAIN FIXED RECORDS";
    return NULL;
}

const char *io_checkpoint_obstacle(Supervisor *sv)
{
    const char *obstacle = NULL;
    for (size_t i = 0; i < sv->io->files.count && !obstacle; i++)
        obstacle = obstacle_in(sv->io->files.items[i]);
    return obstacle;
}

static uint64_t spool_size(const Location *location)
{
    struct stat status;
    bool known = location->kind == LOCATION_SPOOL && stat(location->paths[0], &status) == 0;
    return known ? (uint64_t)status.st_size : 0;
}

static void describe(OpenFile *file, Buffer *out)
{
    const QueuedState *queued = &file->queued;
    line_begin(out, "dcb");
    line_add_number(out, "address", file->dcb);
    line_add(out, "dd", file->first->name);
    line_add_number(out, "part", file->part_number);
    line_add_number(out, "method", file->method);
    line_add_number(out, "mode", file->mode);
    line_add_number(out, "macrf", file->macrf);
    line_add_number(out, "partitioned", file->partitioned);
    line_add(out, "attributes", attributes_text(&file->attributes).text);
    line_add_bytes(out, "foundation", file->saved, sizeof file->saved);
    line_add_bytes(out, "jfcb", file->jfcb, sizeof file->jfcb);
    line_add_number(out, "last", file->last.last - file->base);
    line_add_number(out, "blocks", file->block_number);
    line_add_number(out, "wrote", file->wrote);
    line_add_number(out, "at-end", file->at_end);
    line_add_number(out, "size", file_may_write(file) ? spool_size(&file->part->location) : 0);
    line_add_number(out, "iob-count", file->iob_count);
    line_add_number(out, "turn", queued->turn);
    line_add_number(out, "own-area", queued->owns_record_area);
    line_add_number(out, "changed", queued->changed);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        line_add_number(out, words[i].key, *word_of(file, i));
    if (queued->blocker.block.length)
        line_add_bytes(out, "pending", queued->blocker.block.data, queued->blocker.block.length);
    line_end(out);
}

void io_checkpoint(Supervisor *sv, Buffer *out)
{
    for (size_t i = 0; i < sv->io->files.count; i++) {
        OpenFile *file = sv->io->files.items[i];
        if (!file->ready || file->closing)
            continue;
        if (needs_commit(file) && file->blocks)
            channel_commit(file);
        else
            channel_publish(file);
        describe(file, out);
    }
}

static bool copy_field(const StepLine *line, const char *key, uint8_t *to, size_t size)
{
    const StepField *field = line_field(line, key);
    if (field && field->length == size)
        memcpy(to, field->value, size);
    return field && field->length == size;
}

static bool read_description(OpenFile *file, const StepLine *line, Error *error)
{
    for (; file->part && file->part_number < line_number(line, "part"); file->part_number++)
        file->part = file->part->next;
    file->method = (Method)MIN(line_number(line, "method"), METHOD_BDAM);
    file->mode = line_number(line, "mode") & MODE_OUTPUT;
    file->macrf = (uint16_t)line_number(line, "macrf");
    file->partitioned = line_number(line, "partitioned");
    file->iob_count = (uint32_t)MAX(1, MIN(line_number(line, "iob-count"), MOST_IOBS));
    file->queued.turn = line_number(line, "turn") % QSAM_BUFFERS;
    file->queued.owns_record_area = line_number(line, "own-area");
    file->queued.changed = line_number(line, "changed");
    for (size_t i = 0; i < COUNT_OF(words); i++)
        *word_of(file, i) = (uint32_t)line_number(line, words[i].key);
    if (!file->part || !copy_field(line, "foundation", file->saved, sizeof file->saved) ||
        !copy_field(line, "jfcb", file->jfcb, sizeof file->jfcb)) {
        file->part = file->first;
        return error_set(error, "its concatenation has changed, or its entry is damaged");
    }
    return attributes_parse(&file->attributes, line_text(line, "attributes"), error) &&
           (file->method == METHOD_EXCP || attributes_check(&file->attributes, error)) &&
           jfcb_apply(file->sv, file->part, file->jfcb, error);
}

/* What it has written so far must be kept, so an output data set is opened for update. */
static bool attach_again(OpenFile *file, const StepLine *line, Error *error)
{
    const Location *location = &file->part->location;
    uint64_t size = line_number(line, "size");
    if (size && size < spool_size(location) && file_may_write(file) &&
        truncate(location->paths[0], (off_t)size) != 0)
        return error_errno(error, "cannot cut back its output");
    OpenMode mode = file->mode;
    if (needs_commit(file))
        file->mode = MODE_UPDAT;
    bool attached = channel_attach(file, error);
    file->mode = mode;
    return attached;
}

static bool position_again(OpenFile *file, const StepLine *line, Error *error)
{
    uint32_t blocks = (uint32_t)line_number(line, "blocks");
    Ttr last = file->base + (Ttr)line_number(line, "last");
    Block block;
    if (file->blocks && channel_can_position(file) && file->part->location.kind != LOCATION_DUMMY) {
        channel_point(file, file->part_number, last + (TTR_RECORD(last) < UINT8_MAX));
        if (file->method != METHOD_BDAM && file->last.last != last && blocks)
            return error_set(error, "the data set is shorter than it was");
    } else if (!file_may_write(file)) {
        while (file->block_number < blocks)
            if (!channel_read(file, &block) && file->at_end)
                return error_set(error, "the data set is shorter than it was");
    }
    file->block_number = blocks;
    file->at_end = line_number(line, "at-end");
    file->wrote = line_number(line, "wrote");
    channel_show(file);
    return !file->wrote || !needs_commit(file) || !file->blocks ||
           blocks_truncate(file->blocks, error);
}

/* The routines' addresses may differ from those of the run that took the checkpoint. */
static void reconnect_method(OpenFile *file, const StepLine *line)
{
    Supervisor *sv = file->sv;
    const StepField *pending = line_field(line, "pending");
    if (file->method == METHOD_BSAM)
        bsam_open(file);
    else if (file->method == METHOD_BDAM)
        bdam_open(file);
    if (file->method != METHOD_QSAM)
        return;
    iobs_create(file, 1);
    store_address(sv, file->dcb + DCB_TRANSFER,
                  file_is_output(file) ? put_routines(sv) : get_routines(sv));
    if (!file_is_output(file))
        return;
    put_start(file);
    if (pending &&
        pending->length >= DESCRIPTOR_SIZE * (recfm_kind(file->attributes.recfm) == RECFM_V) &&
        pending->length <= file->attributes.blksize)
        buffer_append(&file->queued.blocker.block, pending->value, pending->length);
}

void io_restore(Supervisor *sv, const StepLine *line)
{
    Error error;
    Allocation *first = allocation_named(sv, line_text(line, "dd"));
    uint32_t dcb = address24((uint32_t)line_number(line, "address"));
    if (!first || file_find(sv, dcb)) {
        error_set(&error, "the step has no DD %s, which was open", line_text(line, "dd"));
        snapshot_refuse(sv, error.text);
    }
    OpenFile *file = *VECTOR_PUSH(&sv->io->files) = xmalloc(sizeof *file);
    *file =
        (OpenFile){.sv = sv, .dcb = dcb, .tcb = task_tcb(sv->task), .first = first, .part = first};
    bool ok = read_description(file, line, &error);
    if (ok) {
        deb_build(file);
        store_address(sv, dcb + DCB_DEBAD, file->deb);
        store16(sv, dcb + DCB_TIOT, file->part->entry - sv->io->tiot);
        ok = attach_again(file, line, &error) && position_again(file, line, &error);
    }
    if (!ok) {
        error_prefix(&error, "DD %s", first->name);
        snapshot_refuse(sv, error.text);
    }
    reconnect_method(file, line);
    file->ready = true;
}
