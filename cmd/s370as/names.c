/* The table of names, and the numbering of statements. */
#include "assembly.h"

Name *name_of(Assembly *as, Span symbol)
{
    char folded[SYMBOL_MOST];
    size_t length = MIN(symbol.length, sizeof folded);
    for (size_t i = 0; i < length; i++)
        folded[i] = upper(symbol.text[i]);
    void **slot = map_slot(&as->names, folded, length);
    if (!*slot) {
        Name *name = ARENA_NEW(&as->arena, Name);
        name->text = arena_string(&as->arena, folded, length);
        *slot = name;
    }
    return *slot;
}

void note_reference(Assembly *as, Reference **references)
{
    uint32_t number = as->statement->number;
    if (!as->listing || as->quiet || (*references && (*references)->statement == number))
        return;
    Reference *reference = ARENA_NEW(&as->arena, Reference);
    *reference = (Reference){*references, number};
    *references = reference;
}

Statement *keep_statement(Assembly *as)
{
    Statement *kept = arena_copy(&as->arena, as->statement, sizeof *kept);
    kept->number = ++as->statement_count;
    kept->next = NULL;
    *(as->last ? &as->last->next : &as->first) = kept;
    as->last = kept;
    as->statement = kept;
    return kept;
}

void list_statement(Assembly *as)
{
    if (as->listing)
        keep_statement(as)->only_listed = true;
    else
        as->statement->number = ++as->statement_count;
}
