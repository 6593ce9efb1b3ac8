/* Assembles the input under both sets of rules. It also serves as the library's one member, LIB. */
#include "assemble.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void make_cards(CardFile *file, Span text)
{
    file->name = strdup("input");
    for (Scanner in = scanner_of(text); in.at < in.end; take(&in, '\n')) {
        uint8_t record[CARD_COLUMNS];
        size_t length = 0;
        while (in.at < in.end && *in.at != '\n' && length < sizeof record)
            record[length++] = latin1_to_ebcdic[(uint8_t)*in.at++];
        Error error;
        cards_add(file, record, length, &error);
    }
}

static MemberResult read_member(void *context, const char *name, CardFile *member, Error *error)
{
    (void)error;
    if (strcmp(name, "LIB") != 0)
        return MEMBER_ABSENT;
    make_cards(member, *(const Span *)context);
    return MEMBER_READ;
}

static void discard(void *context, Span line)
{
    (void)context;
    (void)line;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Span text = {(const char *)data, size};
    CardFile source = {0};
    make_cards(&source, text);
    Options options;
    options_start(&options, size % 2 ? "IFOX00" : "ASMA90");
    options.libmac = options.mcall = options.mlogic = size % 3 == 0;
    options.work = 20;
    Surroundings surroundings = {&text, read_member, discard, discard, .silent = true};
    Outcome outcome = assemble(&source, &options, &surroundings);
    buffer_free(&outcome.deck);
    cards_free(&source);
    return 0;
}
