/* What the interpretation of every kind of statement has in common. */
#include "interpret/interpret.h"

#include "interpret/dd_keyword.h"
#include "interpret/output_keyword.h"

bool statement_check_name(Interpreter *in, const Statement *statement, const char *name)
{
    Where where = at_name(statement);
    where.byte += (size_t)(name - statement->name);
    where.field = "";
    return name_check(&in->report, where, name, strlen(name));
}

FlatStatement flat_of(Interpreter *in, const Statement *statement)
{
    const char *period = strchr(statement->name, '.');
    FlatStatement flat = {statement, period ? period + 1 : statement->name,
                          .data = statement->data};
    if (*statement->name || statement->operation == OP_OUTPUT)
        statement_check_name(in, statement, flat.name);
    if (statement->operation == OP_DD)
        flat.params = dd_identify(in, statement);
    else
        flat.params = params_identify(in, &statement->params, 0, &output_keywords);
    return flat;
}

void flat_record(Interpreter *in, const FlatStatement *flat)
{
    if (in->settings->keeps_flat)
        *LIST_PUSH(in->arena, &in->flat) = *flat;
}

Origin origin_of(const Statement *statement)
{
    const Card *card = &statement->cards.items[statement->first_card];
    return (Origin){card->file, card->line.number, statement->number};
}
