/* dsutil put: a host file or directory, in to a data set. */
#include "base/bytes.h"
#include "base/file.h"
#include "data/records.h"
#include "store.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_host_program(const char *path)
{
    char head[4] = "";
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || !(status.st_mode & S_IXUSR))
        return false;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        read_all(fd, head, sizeof head);
        close(fd);
    }
    return memcmp(head, "#!", 2) == 0 || memcmp(head, "\177ELF", 4) == 0;
}

static bool copy_described(int fd, RecordWriter *writer, Error *error)
{
    uint8_t bytes[UINT16_MAX];
    for (ssize_t count; (count = read_all(fd, bytes, DESCRIPTOR_SIZE)) != 0;) {
        ssize_t length = count == DESCRIPTOR_SIZE ? get16(bytes) - DESCRIPTOR_SIZE : -1;
        if (length < 0 || get16(bytes + 2) || read_all(fd, bytes, (size_t)length) != length)
            return error_set(error,
                             "record %llu has no valid descriptor word (RDW), or is cut short",
                             (unsigned long long)writer_record_count(writer) + 1);
        if (!writer_put(writer, bytes, (size_t)length, error))
            return false;
    }
    return true;
}

/* Variable records in a binary file each follow their descriptor word. */
static bool stage_described(Session *session, const char *path, Location *source, Error *error)
{
    int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return error_errno(error, "cannot open %s", path);
    Attributes attributes = source->attributes;
    *source = location_of(LOCATION_STORED, staging_path(&session->staging, error));
    RecordWriter *writer = source->paths[0] ? writer_open(source, &attributes, error) : NULL;
    bool ok = writer && copy_described(fd, writer, error);
    close(fd);
    if (writer && !ok)
        writer_abandon(writer);
    return (ok && writer_close(writer, error)) || error_prefix(error, "%s", path);
}

static bool source_of(Session *session, const char *path, const Attributes *attributes,
                      Location *source, Error *error)
{
    const Options *options = &session->options;
    *source = strcmp(path, "-") == 0 ? location_of_stream(STDIN_FILENO, FORMAT_AUTO)
                                     : location_of(LOCATION_HOST, path);
    source->format = options->binary ? FORMAT_BINARY : options->format;
    source->codepage = &options->codepage;
    source->attributes = *attributes;
    return !options->binary || recfm_kind(attributes->recfm) != RECFM_V ||
           stage_described(session, path, source, error);
}

static bool stage_member(Session *session, const char *path, Library *library, const char *name,
                         Error *error)
{
    Attributes attributes = *library_attributes(library);
    attributes.dsorg = 0;
    if (is_host_program(path))
        return library_put_native(library, name, path, error);
    Location source;
    return source_of(session, path, &attributes, &source, error) &&
           store_member(&source, library, name, error);
}

static bool stage_file(Session *session, const char *directory, const char *file, Library *library,
                       Error *error)
{
    const char *path = arena_printf(&session->staging.arena, "%s/%s", directory, file);
    char name[MEMBER_SIZE];
    Member twin;
    if (!member_of_host_file(name, file) && !name_unescape(name, sizeof name, file))
        return error_set(error, "%s cannot be a member: a name is 1 to 8 letters and digits", path);
    if (library_find(library, name, &twin, error) != DATA_END)
        return error_set(error, "%s and another file would both be the member %s", path, name);
    return stage_member(session, path, library, name, error);
}

/* Hidden files and directories are no members. */
static bool stage_directory(Session *session, const char *directory, Library *library, Error *error)
{
    struct dirent **files;
    int count = scandir(directory, &files, NULL, alphasort);
    if (count < 0)
        return error_errno(error, "cannot read %s", directory);
    bool ok = true;
    for (int i = 0; i < count; i++) {
        if (ok && files[i]->d_name[0] != '.' && files[i]->d_type != DT_DIR)
            ok = stage_file(session, directory, files[i]->d_name, library, error);
        free(files[i]);
    }
    free(files);
    return ok;
}

/* The members are made in a library of their own first, so that one bad file stores nothing. */
static bool put_members(Session *session, const char *path, const Attributes *attributes,
                        const Target *target, Error *error)
{
    Location staged = location_of(LOCATION_STORED, staging_path(&session->staging, error));
    Label label = {.attributes = *attributes};
    label.attributes.dsorg = DSORG_PO;
    if (!staged.paths[0] || !dataset_create(staged.paths[0], &label, false, error))
        return false;
    Library *library = library_open(&staged, error);
    bool ok =
        library && (target->member[0] ? stage_member(session, path, library, target->member, error)
                                      : stage_directory(session, path, library, error));
    library_close(library);
    return ok && store(session, &staged, target, false, error);
}

/* The options' attributes, else those of the data set that is there. */
static Attributes attributes_for(Session *session, const Target *target)
{
    Attributes attributes = session->options.attributes;
    Location old;
    Error absent;
    if (!attributes.recfm && !attributes.lrecl && !attributes.blksize &&
        catalog_find(session->catalog, target->dsname, NULL, &session->staging.arena, &old,
                     &absent) == DATA_OK)
        attributes = dataset_attributes(&old);
    attributes.dsorg = 0;
    return attributes;
}

bool command_put(Session *session, char *const *operands, Error *error)
{
    const char *path = operands[0];
    Target target;
    struct stat status = {0};
    if (!target_parse(session, operands[1], &target, error))
        return false;
    if (strcmp(path, "-") != 0 && stat(path, &status) != 0)
        return error_errno(error, "cannot open %s", path);
    if (S_ISDIR(status.st_mode) && target.member[0])
        return error_set(error, "the directory %s is a library, so cannot be a member", path);
    Attributes attributes = attributes_for(session, &target);
    if (S_ISDIR(status.st_mode) || target.member[0])
        return put_members(session, path, &attributes, &target, error);
    Location source;
    return source_of(session, path, &attributes, &source, error) &&
           store(session, &source, &target, false, error);
}
