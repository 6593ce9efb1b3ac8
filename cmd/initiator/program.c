/* Searches the library of PGM=*., or else STEPLIB or JOBLIB and then the link list. */
#include "program.h"

#include "site.h"

#include <string.h>

#define OWN_COPY "batch370 ships no IBM compiler: docs/compilers.md tells how to load your own"

static const struct {
    const char *programs, *advice;
} absences[] = {
    {"IEYFORT,IEKAA00,IKFCBL00,IEQCBL00,IEMAA,ALGOL,IESRPG,PASCAL,GCC,GCC370,IGIFORT", OWN_COPY},
    {"IGYCRCTL,IGYCOMP", "for today's COBOL use the procedure COBCLG: see docs/compilers.md"},
    {"IBMZPLI,IEL0AA,IEL1AA,FORTVS,FORTVS2,CCNDRVR", OWN_COPY},
    {"IKJEFT01,IKJEFT1A,IKJEFT1B", "batch370 has no TSO"},
};

static const char *advice_for(const char *program)
{
    for (size_t i = 0; i < COUNT_OF(absences); i++)
        if (site_list_has(absences[i].programs, program))
            return absences[i].advice;
    return NULL;
}

/* Appends the names of those in which it is not. */
static DataResult search(const Location *libraries, size_t count, const char *program,
                         Member *member, Buffer *searched, Error *error)
{
    for (const Location *location = libraries; location < libraries + count; location++) {
        if (location->kind == LOCATION_DUMMY)
            continue;
        Library *library = library_open(location, error);
        DataResult result = library ? library_find(library, program, member, error) : DATA_FAILED;
        library_close(library);
        if (result != DATA_END)
            return result;
        buffer_printf(searched, "%s%s", searched->length ? ", " : "", location_name(location));
    }
    return DATA_END;
}

static DataResult search_all(const StepDescription *description, Member *member, Buffer *searched,
                             Error *error)
{
    const char *name = description->program;
    const StepDd *dd =
        description_dd(description, description->program_dd ? description->program_dd : "STEPLIB");
    if (!dd)
        dd = description_dd(description, "JOBLIB");
    DataResult result =
        dd ? search(dd->locations, dd->count, name, member, searched, error) : DATA_END;
    if (result != DATA_END || description->program_dd)
        return result;
    Buffer unsaid = {0};
    result = search(description->link_list.items, description->link_list.count, name, member,
                    &unsaid, error);
    buffer_free(&unsaid);
    buffer_string(searched, searched->length ? " or the link list" : "the link list");
    return result;
}

char *program_find(StepDescription *description, Error *error)
{
    const char *name = description->program, *advice = advice_for(name);
    Member member;
    Buffer searched = {0};
    DataResult result = search_all(description, &member, &searched, error);
    char *path = result == DATA_OK ? child_shipped_program(&member) : NULL;
    if (result == DATA_FAILED) {
        error_prefix(error, "cannot look for the program %s", name);
        error->code = ABEND_NO_PROGRAM;
    } else if (result == DATA_END) {
        error_code(error, ABEND_NO_PROGRAM, "the program %s is not in %s%s%s", name,
                   buffer_text(&searched), advice ? "; " : "", advice ? advice : "");
    } else if (!path && member.kind == MEMBER_NATIVE && description->confined) {
        error_code(error, ABEND_NOT_PERMITTED, "a confined job cannot run the host program %s",
                   name);
    } else if (!path && !(path = child_program(&member, description))) {
        path = xprintf("%s/bin/s370run", tool_home());
    }
    buffer_free(&searched);
    return path;
}
