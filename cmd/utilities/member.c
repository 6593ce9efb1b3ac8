#include "member.h"

#include <stdlib.h>

bool member_begin(Utility *utility, NewMember *member, const char *dd, Library *library,
                  const Attributes *defaults)
{
    Attributes wanted = *library_attributes(library);
    Attributes rest = *defaults;
    rest.blksize = wanted.lrecl || wanted.recfm ? 0 : rest.blksize;
    attributes_merge(&wanted, &rest);
    *member = (NewMember){.dd = dd, .library = library};
    member->file = library_begin(library, &wanted, &utility->error);
    member->records = member->file ? writer_over(member->file) : NULL;
    return member->file || utility_fail(utility, FAULT_OPEN, dd);
}

DirectoryEntry *member_add_name(NewMember *member, const char *name)
{
    DirectoryEntry *entry = VECTOR_PUSH(&member->entries);
    *entry = member->entries.items[0];
    entry->alias = member->entries.count > 1;
    copy_string(entry->name, sizeof entry->name, name);
    return entry;
}

bool member_end(Utility *utility, NewMember *member, bool keep)
{
    Error *error = &utility->error;
    bool ok = keep;
    if (member->file && !keep) {
        writer_abandon(member->records);
        blocks_abandon(member->file);
    } else if (member->file && !writer_close(member->records, error)) {
        blocks_abandon(member->file);
        ok = utility_fail(utility, FAULT_DATA, member->dd);
    } else if (member->file) {
        ok = library_stow(member->library, member->file, member->entries.items,
                          member->entries.count, error) ||
             utility_fail(utility, FAULT_DATA, member->dd);
    }
    free(member->entries.items);
    *member = (NewMember){0};
    return ok;
}

DataResult member_find(Utility *utility, const char *dd, Library *library, const char *name,
                       Member *member)
{
    DataResult result = library_find(library, name, member, &utility->error);
    if (result == DATA_FAILED)
        utility_fail(utility, FAULT_DATA, dd);
    return result;
}

RecordReader *member_reader(Utility *utility, const char *dd, Library *library,
                            const Member *member)
{
    BlockFile *file = library_read(library, member, ACCESS_READ, NULL, &utility->error);
    if (!file)
        utility_fail(utility, FAULT_OPEN, dd);
    return file ? reader_over(file) : NULL;
}
