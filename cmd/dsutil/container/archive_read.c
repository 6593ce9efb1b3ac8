/*
 * The files of a zip or tar archive, or the one in a compressed file. A name in an archive is only
 * ever shown and matched: files are staged under numbers, so none can lead anywhere.
 */
#include "base/file.h"
#include "container/part.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>

enum { READ_SIZE = 64 * 1024 };

static const struct {
    uint16_t offset, length;
    const char *bytes;
} signatures[] = {
    {0, 4, "PK\3\4"},
    {0, 4, "PK\5\6"},
    {257, 5, "ustar"},
    {0, 3, "\x1F\x8B\x08"},
    {4, 6, "1AY&SY"} /* bzip2 */,
    {0, 5, "\xFD\x37zXZ"},
    {0, 4, "\x28\xB5\x2F\xFD"} /* zstd */,
};

static bool recognize_archive(const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if ((size_t)signatures[i].offset + signatures[i].length <= length &&
            memcmp(head + signatures[i].offset, signatures[i].bytes, signatures[i].length) == 0)
            return true;
    return false;
}

static bool failed(struct archive *archive, Error *error)
{
    const char *cause = archive_error_string(archive);
    return error_set(error, "the archive is truncated, damaged or of an unknown kind: %s",
                     cause ? cause : "no cause is given");
}

static bool stage_entry(Staging *staging, struct archive *archive, const Part *part, Error *error)
{
    NewFile file;
    if (!newfile_open(&file, part->location.paths[0], error))
        return false;
    uint8_t bytes[READ_SIZE];
    bool ok = true;
    for (la_ssize_t count; ok && (count = archive_read_data(archive, bytes, sizeof bytes)) != 0;)
        ok = (count > 0 || failed(archive, error)) &&
             staging_spend(staging, (size_t)count, error) &&
             (write_all(file.fd, bytes, (size_t)count) || error_errno(error, "cannot unpack it"));
    ok = ok && newfile_commit(&file, false, error);
    newfile_abandon(&file);
    return ok || error_prefix(error, "%s", part->name);
}

static const char *entry_name(Staging *staging, struct archive *archive,
                              struct archive_entry *entry, const Part *parent)
{
    /* The content of NAME.gz is NAME. */
    if (archive_format(archive) == ARCHIVE_FORMAT_RAW) {
        const char *slash = strrchr(parent->name, '/');
        const char *name = slash ? slash + 1 : parent->name;
        const char *suffix = strrchr(name, '.');
        return suffix ? arena_string(&staging->arena, name, (size_t)(suffix - name)) : name;
    }
    const char *name = archive_entry_pathname(entry);
    return !name ? "" : strncmp(name, "./", 2) == 0 ? name + 2 : name;
}

static bool stage_entries(Staging *staging, struct archive *archive, Part *parent, Error *error)
{
    struct archive_entry *entry;
    int status;
    while ((status = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF) {
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return failed(archive, error);
        if (archive_format(archive) == ARCHIVE_FORMAT_RAW && archive_filter_count(archive) == 1)
            return error_set(error, "cannot unpack the archive: it is truncated or damaged");
        if (!staging_spend(staging, READ_SIZE / 16, error))
            return false;
        if (archive_entry_filetype(entry) == AE_IFDIR)
            continue;
        bool plain = archive_entry_filetype(entry) == AE_IFREG && !archive_entry_hardlink(entry);
        Part *part = part_add(staging, parent, plain ? PART_FILE : PART_UNREADABLE,
                              entry_name(staging, archive, entry, parent), error);
        if (!part || (plain && !stage_entry(staging, archive, part, error)))
            return false;
        part->fault = plain ? NULL : "it is a link or a device, not a file";
    }
    return true;
}

static bool unpack_archive(Staging *staging, Part *parent, int fd, Error *error)
{
    struct archive *archive = archive_read_new();
    if (!archive)
        return error_set(error, "out of memory");
    /* Named one by one, since support for "all" would run outside programs. */
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_xz(archive);
    archive_read_support_filter_zstd(archive);
    archive_read_support_format_zip(archive);
    archive_read_support_format_tar(archive);
    archive_read_support_format_raw(archive);
    bool ok =
        (archive_read_open_fd(archive, fd, READ_SIZE) == ARCHIVE_OK || failed(archive, error)) &&
        stage_entries(staging, archive, parent, error);
    archive_read_free(archive);
    return ok;
}

const ContainerFormat zip_or_tar_format = {"archive", recognize_archive, unpack_archive};
