/* The listing of one statement: location, object code, addresses, number and source. */
#include "listing/listing.h"

enum {
    LOCATION_DIGITS = 6,
    CODE_COLUMN = 7,
    CODE_BYTES = 8, /* of a constant, on one line */
    ERROR_COLUMN = 9,
    ADDRESS_END = 27,
    ADDRESS_DIGITS = 5,
    NUMBER_END = 39,
    SOURCE_COLUMN = 40,
    /* Within the source: */

    OPERAND_COLUMN = 15,
    SEQUENCE_COLUMN = 72,
};

/* What is still to be printed of the statement in hand. */
typedef struct {
    Assembly *as;
    bool numbered;
    const uint8_t *code;
    size_t code_length;
    uint32_t address;
} Remainder;

bool is_printed(const Assembly *as)
{
    const Statement *statement = as->statement;
    bool from_macro = statement->call && !statement->literal;
    return as->listing && as->options->list &&
           (statement->flagged || (as->printing.on && (as->printing.generated || !from_macro)));
}

static void put_code(PrintLine *line, Remainder *rest, bool in_halfwords)
{
    size_t count = MIN(rest->code_length, (size_t)CODE_BYTES);
    put_hex(line, 0, rest->address, LOCATION_DIGITS);
    for (size_t i = 0; i < count; i++)
        put_hex(line, CODE_COLUMN + 2 * i + (in_halfwords ? i / 2 : 0), rest->code[i], 2);
    rest->code += count;
    rest->code_length -= count;
    rest->address += (uint32_t)count;
}

static void put_addresses(PrintLine *line, const Shown *shown)
{
    for (size_t i = 0; i < COUNT_OF(shown->address); i++) {
        if (!shown->has_address[i])
            continue;
        size_t digits = ADDRESS_DIGITS;
        uint32_t address = shown->address[i];
        while (digits < 2 * sizeof address && address >> 4 * digits)
            digits++;
        /* The second can take the first one's room, if it is alone. */
        if (shown->has_address[0])
            digits = MIN(digits, (size_t)ADDRESS_DIGITS + 1);
        put_hex(line, ADDRESS_END + i * (ADDRESS_DIGITS + 1) - digits, address, digits);
    }
}

static void print_source_line(Remainder *rest, Span text)
{
    Assembly *as = rest->as;
    const Statement *statement = as->statement;
    PrintLine line = blank_line();
    if (rest->code_length || (statement->located && !rest->numbered))
        put_code(&line, rest, statement->operation->opcode);
    if (!rest->numbered) {
        put_addresses(&line, &as->coder->shown);
        put_decimal(&line, NUMBER_END, statement->number, 1);
    }
    if (!statement->literal && (statement->call || statement->generated))
        line.text[NUMBER_END] = '+';
    rest->numbered = true;
    put_text(&line, SOURCE_COLUMN, text);
    print_line(as, &line);
}

/* Lays generated text out on cards, with continuation marks. */
static void print_folded(Remainder *rest, Span text, const char *sequence)
{
    size_t column = 0;
    do {
        char card[CARD_COLUMNS];
        memset(card, ' ', sizeof card);
        size_t count = MIN(text.length, STATEMENT_COLUMNS - column);
        memcpy(card + column, text.text, count);
        text = (Span){text.text + count, text.length - count};
        if (text.length)
            card[STATEMENT_COLUMNS] = 'X';
        if (sequence)
            memcpy(card + SEQUENCE_COLUMN, sequence, CARD_COLUMNS - SEQUENCE_COLUMN);
        print_source_line(rest, (Span){card, sizeof card});
        column = OPERAND_COLUMN;
    } while (text.length);
}

/* A field starts where it did in the model, unless the one before it has grown. */
static void append_field(Buffer *text, const Model *model, Span written, Span generated)
{
    size_t column = (size_t)(written.text - model->text.text);
    if (!generated.length)
        return;
    if (column)
        buffer_fill(text, ' ', column > text->length ? column - text->length : 1);
    buffer_append(text, generated.text, generated.length);
}

static void print_source(Remainder *rest)
{
    const Statement *statement = rest->as->statement;
    const Model *model = statement->model;
    const Generated *generated = statement->generated;
    Buffer *text = &rest->as->coder->scratch;
    text->length = 0;
    if (statement->literal) {
        buffer_fill(text, ' ', OPERAND_COLUMN);
        buffer_append(text, statement->literal->text.text, statement->literal->text.length);
        print_folded(rest, (Span){buffer_text(text), text->length}, NULL);
    } else if (generated) {
        if (!has_sequence_symbol(model))
            append_field(text, model, model->fields.name, generated->fields.name);
        append_field(text, model, model->fields.operation, generated->fields.operation);
        append_field(text, model, model->fields.operands, generated->fields.operands);
        append_field(text, model, generated->remarks, generated->remarks);
        print_folded(rest, (Span){buffer_text(text), text->length},
                     cards_at(model->file, model->card) + SEQUENCE_COLUMN);
    } else if (!model->cards) {
        print_source_line(rest, span_of("         END"));
    } else {
        for (uint32_t i = 0; i < model->cards; i++)
            print_source_line(rest, (Span){cards_at(model->file, model->card + i), CARD_COLUMNS});
    }
}

void print_numbered(Assembly *as, Span text)
{
    Remainder rest = {.as = as};
    print_folded(&rest, text, NULL);
}

static void print_code(Remainder *rest)
{
    while (rest->code_length) {
        PrintLine line = blank_line();
        put_code(&line, rest, false);
        print_line(rest->as, &line);
    }
}

void print_statement(Assembly *as)
{
    const Statement *statement = as->statement;
    const Buffer *code = &as->coder->code;
    Remainder rest = {.as = as, .code = code->data ? code->data : (const uint8_t *)""};
    if (statement->located)
        rest.address = statement->section->origin + statement->location;
    if (code->length) {
        rest.address -= statement->padding;
        rest.code_length = statement->padding;
        print_code(&rest);
        rest.code_length = code->length - statement->padding;
    }
    print_source(&rest);
    if (as->printing.data)
        print_code(&rest);
}

void listing_statement(Assembly *as)
{
    if (!as->listing)
        return;
    if (!as->listing->statement_done && is_printed(as))
        print_statement(as);
    as->listing->statement_done = false;
    if (as->statement->flagged && as->options->list)
        print_text(as, "%*s*** ERROR ***", ERROR_COLUMN, "");
}
