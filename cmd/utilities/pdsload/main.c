/*
 * PDSLOAD makes members from a deck in IEBUPDTE's form. Unlike IEBUPDTE it takes any other card
 * that starts with "./" as data, turns "><" back into "./", and keeps ISPF's statistics.
 */
#include "member.h"
#include "operand.h"
#include "transfer/statistics.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { STATISTICS_COLUMN = 21, PIVOT_YEAR = 66 };

typedef struct {
    Utility *utility;
    Library *library;
    NewMember member;
    char control[3], escape[3], mask[MEMBER_SIZE];
    bool make_statistics, skipping;
    uint32_t members;
    Buffer record;
} Loader;

/* The text of NAME(text) in the PARM. */
static void parm_value(const Utility *utility, const char *start, char *value, size_t size)
{
    const char *at = utility->description->parm ? strstr(utility->description->parm, start) : NULL;
    if (at)
        copy_string(value, MIN(size, strcspn(at + strlen(start), ")") + 1), at + strlen(start));
}

/* In the mask * ? and % are any character, and a name may go on past its end. */
static bool is_selected(const char *mask, const char *name)
{
    for (; *mask; mask++, name += *name != '\0')
        if (!strchr("*?%", *mask) && *mask != (*name ? *name : ' '))
            return false;
    return true;
}

static struct tm date_of(long yyddd)
{
    int year = (int)(yyddd / 1000);
    return (struct tm){.tm_year = year + (year < PIVOT_YEAR ? 100 : 0),
                       .tm_yday = (int)(yyddd % 1000) - 1};
}

/* From column 22: vvmm-yyddd-yyddd-hhmm-lines-first-changed-user. */
static bool parse_statistics(const char *text, Statistics *statistics)
{
    long fields[7];
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        char *end;
        fields[i] = strtol(text, &end, 10);
        if (!isdigit((unsigned char)*text) || *end != '-' || fields[i] > 99999)
            return false;
        text = end + 1;
    }
    *statistics = (Statistics){(uint8_t)(fields[0] / 100), (uint8_t)(fields[0] % 100),
                               date_of(fields[1]),         date_of(fields[2]),
                               (uint16_t)fields[4],        (uint16_t)fields[5],
                               (uint16_t)fields[6],        ""};
    statistics->changed.tm_hour = (int)(fields[3] / 100);
    statistics->changed.tm_min = (int)(fields[3] % 100);
    copy_string(statistics->user, MIN(sizeof statistics->user, strcspn(text, " ") + 1), text);
    return true;
}

static bool end_member(Loader *loader)
{
    NewMember *member = &loader->member;
    if (!member->file)
        return true;
    uint64_t lines = writer_record_count(member->records);
    DirectoryEntry *entry = member->entries.items;
    if (loader->make_statistics && !entry->user_length) {
        Statistics made = {1, 0, .lines = (uint16_t)lines, (uint16_t)lines, 0, "PDSLOAD"};
        time_t now = (time_t)loader->utility->description->start_time;
        made.created = *localtime_r(&now, &made.changed);
        statistics_encode(&made, entry);
    }
    utility_print(loader->utility, "%-8s %8" PRIu64 " RECORDS", entry->name, lines);
    loader->members++;
    return member_end(loader->utility, member, true);
}

static bool take_statement(Loader *loader, const Cards *cards, bool is_alias)
{
    Utility *utility = loader->utility;
    const char *card = (const char *)cards->text.data;
    const char *keyword = strstr(card, "NAME=");
    size_t length = keyword ? strcspn(keyword + strlen("NAME="), " ,") : 0;
    if (!is_alias && !end_member(loader))
        return false;
    if (length == 0 || length >= MEMBER_SIZE ||
        (is_alias && !loader->member.file && !loader->skipping))
        return utility_reject(utility, FAULT_VALUE,
                              (Spot){cards->number, keyword ? (uint32_t)(keyword - card) + 1 : 1},
                              "NAME= with 1 to 8 characters is needed, and a member for an ALIAS");
    const char *name = arena_string(&utility->arena, keyword + strlen("NAME="), length);
    loader->skipping = is_alias ? loader->skipping : !is_selected(loader->mask, name);
    if (loader->skipping)
        return true;
    Attributes defaults = *reader_attributes(cards->reader);
    defaults.dsorg = 0;
    if (!is_alias && !member_begin(utility, &loader->member, "SYSUT2", loader->library, &defaults))
        return false;
    DirectoryEntry *entry = member_add_name(&loader->member, name);
    Statistics statistics;
    if (parse_statistics(card + STATISTICS_COLUMN, &statistics))
        statistics_encode(&statistics, entry);
    return true;
}

static bool take_data(Loader *loader, const Cards *cards)
{
    Utility *utility = loader->utility;
    Buffer *record = &loader->record;
    if (loader->skipping ||
        (!loader->member.file && !ebcdic_trim(cards->record.data, cards->record.length)))
        return true;
    if (!loader->member.file)
        return utility_reject(utility, FAULT_VERB, (Spot){cards->number, 1},
                              "data comes before the first %s ADD NAME=", loader->control);
    record->length = 0;
    buffer_append(record, cards->record.data, cards->record.length);
    if (record->length >= 2 && memcmp(cards->text.data, loader->escape, 2) == 0)
        ebcdic_put_name(record->data, 2, "./");
    return writer_put(loader->member.records, record->data,
                      ebcdic_trim(record->data, record->length), &utility->error) ||
           utility_fail(utility, FAULT_DATA, "SYSUT2");
}

static bool load(Loader *loader, Cards *cards)
{
    while (cards_next(cards)) {
        const char *card = (const char *)cards->text.data;
        char verb[8] = "";
        if (memcmp(card, loader->control, 2) == 0) {
            const char *word = card + strcspn(card, " ");
            word += strspn(word, " ");
            copy_string(verb, MIN(sizeof verb, strcspn(word, " ") + 1), word);
        }
        if (strcmp(verb, "ENDUP") == 0)
            break;
        if (!(word_among(verb, "ADD REPL ALIAS") ? take_statement(loader, cards, verb[1] == 'L')
                                                 : take_data(loader, cards)))
            return false;
    }
    return !cards->failed && end_member(loader);
}

static void run(Utility *utility)
{
    Loader loader = {.utility = utility, .control = "./", .escape = "><"};
    loader.make_statistics = utility_parm_has(utility, "SPF");
    parm_value(utility, "CTL(", loader.control, sizeof loader.control);
    parm_value(utility, "UPDTE(", loader.escape, sizeof loader.escape);
    parm_value(utility, "S(", loader.mask, sizeof loader.mask);
    bool from_sysin = utility_parm_has(utility, "NEW") ? step_dd(utility->step, "SYSIN") != NULL
                                                       : !step_dd(utility->step, "SYSUT1");
    Cards cards;
    if (cards_open(&cards, utility, from_sysin ? "SYSIN" : "SYSUT1"))
        loader.library = utility_library(utility, "SYSUT2");
    cards.echo = false;
    if (loader.library) {
        library_defer_sync(loader.library);
        load(&loader, &cards);
        member_end(utility, &loader.member, false);
        if (!library_sync(loader.library, &utility->error))
            utility_fail(utility, FAULT_DATA, "SYSUT2");
        utility_print(utility, "%u MEMBERS LOADED", loader.members);
    }
    library_close(loader.library);
    cards_close(&cards);
    buffer_free(&loader.record);
}

int main(int argc, char **argv)
{
    static const UtilityKind kind = {
        .name = "pdsload",
        .title = "PDSLOAD",
        .messages = {"PDSLOAD", "PDSLOAD", "PDSLOAD", "PDSLOAD", "PDSLOAD", "PDSLOAD"},
        .fault_code = 12,
        .run = run,
    };
    return utility_main(&kind, argc, argv);
}
