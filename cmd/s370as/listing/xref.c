/* The cross-reference of symbols and of literals. */
#include "listing/listing.h"

#include <stdlib.h>

enum {
    NAME_WIDTH = 8,
    LENGTH_END = 14,
    VALUE_COLUMN = 15,
    VALUE_DIGITS = 8,
    NUMBER_DIGITS = 5,
    DEFINITION_COLUMN = 24,
};

static const char heading[] = "SYMBOL    LEN   VALUE   DEFN    REFERENCES";

static int compare_numbers(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static int compare_names(const void *left, const void *right)
{
    const char *a = (*(const Name *const *)left)->text, *b = (*(const Name *const *)right)->text;
    while (*a && *a == *b) {
        a++;
        b++;
    }
    return latin1_to_ebcdic[(uint8_t)*a] - latin1_to_ebcdic[(uint8_t)*b];
}

/* Of a statement number: five, unless there are more statements than that can count. */
static size_t number_digits(const Assembly *as)
{
    size_t digits = NUMBER_DIGITS;
    for (uint32_t rest = as->statement_count / 100000; rest; rest /= 10)
        digits++;
    return digits;
}

/* A long name has a line of its own. */
static PrintLine start_entry(Assembly *as, Span name)
{
    PrintLine line = blank_line();
    put_text(&line, 0, name);
    if (name.length <= NAME_WIDTH)
        return line;
    print_line(as, &line);
    return blank_line();
}

static void put_definition(const Assembly *as, PrintLine *line, uint32_t length, uint32_t value,
                           uint32_t statement)
{
    size_t digits = number_digits(as);
    put_decimal(line, LENGTH_END, length, NUMBER_DIGITS);
    put_hex(line, VALUE_COLUMN, value, VALUE_DIGITS);
    put_decimal(line, DEFINITION_COLUMN + digits, statement, digits);
}

static void finish_entry(Assembly *as, PrintLine *line, const Reference *references)
{
    VECTOR(uint32_t) numbers = {0};
    for (; references; references = references->older)
        *VECTOR_PUSH(&numbers) = references->statement;
    if (numbers.count > 1)
        qsort(numbers.items, numbers.count, sizeof *numbers.items, compare_numbers);
    size_t digits = number_digits(as), start = DEFINITION_COLUMN + digits + 1, end = start;
    for (size_t i = 0; i < numbers.count; i++) {
        if (i && numbers.items[i] == numbers.items[i - 1])
            continue;
        if (end + digits + 1 > LINE_WIDTH) {
            print_line(as, line);
            *line = blank_line();
            end = start;
        }
        end += digits + 1;
        put_decimal(line, end, numbers.items[i], digits);
    }
    print_line(as, line);
    free(numbers.items);
}

static void list_symbols(Assembly *as)
{
    VECTOR(const Name *) names = {0};
    for (size_t i = 0; i < as->names.capacity; i++) {
        const Name *name = as->names.entries[i].key ? as->names.entries[i].value : NULL;
        if (name && (name->references || (name->symbol && !as->options->short_xref)))
            *VECTOR_PUSH(&names) = name;
    }
    if (names.count)
        qsort(names.items, names.count, sizeof *names.items, compare_names);
    start_part(as, "CROSS-REFERENCE", heading);
    for (size_t i = 0; i < names.count; i++) {
        const Name *name = names.items[i];
        const Symbol *symbol = name->symbol;
        PrintLine line = start_entry(as, span_of(name->text));
        if (symbol)
            put_definition(as, &line, symbol->length, assembled_address(as, &symbol->value),
                           symbol->statement);
        else
            put_text(&line, NAME_WIDTH + 1, span_of("****UNDEFINED****"));
        finish_entry(as, &line, name->references);
    }
    free(names.items);
}

void list_cross_reference(Assembly *as)
{
    list_symbols(as);
    start_part(as, "LITERAL CROSS-REFERENCE", heading);
    for (const Statement *entry = as->first; entry; entry = entry->next) {
        const Literal *literal = entry->literal;
        if (!literal)
            continue;
        PrintLine line = start_entry(as, literal->text);
        put_definition(as, &line, literal->constant.first_length,
                       entry->section->origin + entry->location, entry->number);
        finish_entry(as, &line, literal->references);
    }
}
