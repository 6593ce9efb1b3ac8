/* From the nominal values of a constant to its bytes. A value in error assembles as zeros. */
#include "base/bytes.h"
#include "code/code.h"

enum { LONGEST_VALUE = 256, SIGN_PLUS = 0xC, SIGN_MINUS = 0xD, ZONE = 0xF0 };

/* One value on its way into the code. */
typedef struct {
    Assembly *as;
    const Constant *constant;
    Span text;
    uint32_t bits;
    size_t length;
    bool is_stored; /* false while it is only checked */
    uint8_t bytes[LONGEST_VALUE];
} Field;

static void convert_characters(Field *field)
{
    check_characters(field->as, field->text);
    memset(field->bytes, EBCDIC_BLANK, field->length);
    Scanner in = scanner_of(field->text);
    for (size_t i = 0; in.at < in.end; i++) {
        char c = *in.at++;
        if ((c == '\'' || c == '&') && !take(&in, c))
            report(field->as, MSG_AMPERSAND, in.at - 1);
        if (i < field->length)
            field->bytes[i] = latin1_to_ebcdic[(uint8_t)c];
    }
}

/* Stores a digit `position` bits from the right-hand end, if the field reaches that far. */
static void put_from_right(Field *field, size_t position, unsigned digit)
{
    if (position / 8 < field->length)
        field->bytes[field->length - 1 - position / 8] |= (uint8_t)(digit << position % 8);
}

static bool is_spacing(const Field *field, char c)
{
    return c == ' ' && field->as->options->later_rules;
}

static void convert_digits(Field *field, unsigned bits)
{
    size_t position = 0;
    for (const char *at = field->text.text + field->text.length; at > field->text.text;) {
        if (is_spacing(field, *--at))
            continue;
        int digit = hex_digit(*at);
        if (digit < 0 || digit >= 1 << bits) {
            report(field->as, MSG_CHARACTER, at);
            return;
        }
        put_from_right(field, position, (unsigned)digit);
        position += bits;
    }
}

static void convert_decimal(Field *field, bool zoned)
{
    Scanner in = scanner_of(field->text);
    unsigned sign = take(&in, '-') ? SIGN_MINUS : SIGN_PLUS;
    if (sign == SIGN_PLUS)
        take(&in, '+');
    size_t digits = 0, points = 0;
    for (const char *at = in.end; at > in.at;) {
        if (is_spacing(field, *--at) || (*at == '.' && !points++))
            continue;
        if (!is_digit(*at)) {
            report(field->as, MSG_CHARACTER, at);
            return;
        }
        put_from_right(field, zoned ? 8 * digits : 4 * digits + 4, (unsigned)(*at - '0'));
        digits++;
    }
    if (!digits)
        report(field->as, MSG_NUMBER_SYNTAX, field->text.text);
    for (size_t i = 0; zoned && i + 1 < field->length; i++)
        field->bytes[i] |= ZONE;
    put_from_right(field, zoned ? 4 : 0, sign);
}

static void put_number(Field *field, uint32_t number)
{
    uint8_t word[FULLWORD];
    put32(word, number);
    memcpy(field->bytes, word + sizeof word - field->length, field->length);
}

static bool at_end(Assembly *as, const Scanner *in)
{
    return in->at == in->end || report(as, MSG_CHARACTER, in->at);
}

static void convert_address(Field *field)
{
    Assembly *as = field->as;
    Scanner in = scanner_of(field->text);
    Expression address;
    if (!take_expression(as, &in, ANY_SYMBOLS, &address) || !at_end(as, &in) || !field->is_stored)
        return;
    bool is_y = field->constant->type->letter == 'Y';
    int32_t number = (int32_t)assembled_address(as, &address.value);
    if (is_absolute(&address.value)) {
        int32_t most = as->options->later_rules ? UINT16_MAX : INT16_MAX;
        if (is_y && field->bits == 8 * HALFWORD && (number < INT16_MIN || number > most))
            report(as, MSG_TRUNCATED, field->text.text);
    } else if (field->constant->in_bits || field->length == 1) {
        report(as, field->constant->in_bits ? MSG_RELOCATABLE_BITS : MSG_LENGTH_MODIFIER,
               field->text.text);
        return;
    } else {
        if (is_y && as->options->yflag)
            report(as, MSG_RELOCATABLE_Y, field->text.text);
        relocate_value(as, as->coder->code.length, field->length, &address);
    }
    put_number(field, (uint32_t)number);
}

static void convert_base_displacement(Field *field)
{
    Assembly *as = field->as;
    Scanner in = scanner_of(field->text);
    Expression address;
    if (!take_expression(as, &in, ANY_SYMBOLS, &address))
        return;
    int32_t base = 0;
    bool has_base = take(&in, '(');
    if (has_base &&
        !(take_absolute(as, &in, ANY_SYMBOLS, 0, REGISTERS - 1, MSG_BASE_RANGE, &base) &&
          (take(&in, ')') || report(as, MSG_PARENTHESIS, in.at))))
        return;
    uint16_t halfword;
    if (at_end(as, &in) && field->is_stored &&
        (has_base ? explicit_address(as, &address, base, &halfword)
                  : resolve_address(as, &address, &halfword)))
        put_number(field, halfword);
}

static const Section *dummy_named(Assembly *as, Span text)
{
    if (!is_symbol(text)) {
        report(as, MSG_SYMBOL_EXPECTED, text.text);
        return NULL;
    }
    Name *name = name_of(as, text);
    note_reference(as, &name->references);
    const Section *section = name->symbol ? name->symbol->section : NULL;
    if (section && (section->kind == SECTION_DUMMY || section->kind == SECTION_DXD))
        return section;
    report_about(as, name->symbol ? MSG_Q_OPERAND : MSG_UNDEFINED, text);
    return NULL;
}

static void convert_external(Field *field)
{
    Assembly *as = field->as;
    if (!field->is_stored)
        return;
    bool is_q = field->constant->type->letter == 'Q';
    if (!is_q && as->statement->section->kind != SECTION_CONTROL)
        return;
    const Section *target =
        is_q ? dummy_named(as, field->text) : external_reference(as, field->text);
    if (target)
        add_relocation(as, as->coder->code.length, is_q ? RLD_PSEUDO : RLD_BRANCH, field->length,
                       target, false);
}

static void convert(Field *field)
{
    char letter = field->constant->type->letter;
    field->bits = value_length(field->constant, field->text);
    field->length = (field->bits + 7) / 8;
    memset(field->bytes, 0, field->length);
    switch (letter) {
    case 'C':
        convert_characters(field);
        break;
    case 'B':
    case 'X':
        convert_digits(field, letter == 'B' ? 1 : 4);
        break;
    case 'P':
    case 'Z':
        convert_decimal(field, letter == 'Z');
        break;
    case 'F':
    case 'H':
        convert_fixed(field->as, field->constant, field->text, field->bits, field->bytes,
                      field->length);
        break;
    case 'A':
    case 'Y':
        convert_address(field);
        break;
    case 'S':
        convert_base_displacement(field);
        break;
    case 'Q':
    case 'V':
        convert_external(field);
        break;
    default:
        convert_floating(field->as, field->constant, field->text, field->bytes, field->length);
    }
}

/* Characters and floating-point numbers lose bits on the right, and the rest on the left. */
static void append_field(Coder *coder, const Field *field)
{
    if (!field->constant->in_bits) {
        buffer_append(&coder->code, field->bytes, field->length);
        return;
    }
    bool from_left = is_one_of(field->constant->type->letter, "CEDL");
    size_t first = from_left ? 0 : 8 * field->length - field->bits;
    for (size_t bit = first; bit < first + field->bits; bit++) {
        if (!coder->spare_bits) {
            buffer_byte(&coder->code, 0);
            coder->spare_bits = 8;
        }
        unsigned value = field->bytes[bit / 8] >> (7 - bit % 8) & 1;
        coder->code.data[coder->code.length - 1] |= (uint8_t)(value << --coder->spare_bits);
    }
}

static void make_copy(Assembly *as, const Constant *constant, bool moving, bool is_stored)
{
    Coder *coder = as->coder;
    const Statement *statement = as->statement;
    Field field;
    field.as = as;
    field.constant = constant;
    field.is_stored = is_stored;
    for (Scanner in = scanner_of(constant->nominal); next_nominal(constant, &in, &field.text);) {
        if (moving)
            coder->here = statement->location - statement->padding + (uint32_t)coder->code.length -
                          (coder->spare_bits > 0);
        convert(&field);
        if (is_stored)
            append_field(coder, &field);
    }
}

void check_constant(Assembly *as, const Constant *constant)
{
    if (constant->type->is_address && constant->nominal.text)
        make_copy(as, constant, false, false);
}

void make_constant(Assembly *as, const Constant *constant, bool moving)
{
    Coder *coder = as->coder;
    if (!constant->copies) {
        check_constant(as, constant);
        return;
    }
    /* An address, or a field of bits, has to be worked out for each copy. */
    bool repeatable = !constant->type->is_address && !constant->in_bits;
    coder->text_made += repeatable
                            ? constant->copies * constant->bits / 8
                            : constant->copies * (constant->nominal.length + constant->bits / 8);
    if (coder->text_made > MODULE_MOST_TEXT) {
        abandon(as, MSG_OBJECT_TOO_LARGE, constant->nominal);
        return;
    }
    size_t start = coder->code.length;
    make_copy(as, constant, moving, true);
    size_t length = coder->code.length - start;
    for (uint32_t copy = 1; copy < constant->copies && !as->abandoned; copy++) {
        if (repeatable) {
            uint8_t *to = buffer_fill(&coder->code, 0, length);
            memcpy(to, coder->code.data + start, length);
        } else {
            make_copy(as, constant, moving, true);
        }
    }
}
