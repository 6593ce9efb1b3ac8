/*
 * The data of a load module's identification records. It has no bearing on how a program runs,
 * so what cannot be understood is dropped rather than refused.
 */
#include "module/layout.h"

#include "base/bytes.h"
#include "text/codepage.h"

#include <stdio.h>

enum {
    NAME_LENGTH = 10,
    DATE_DIGITS = 5,
    DATE_LENGTH = 3,
    PRODUCT_DIGITS = 9, /* VVMM, then the date */
    PRODUCT_LENGTH = NAME_LENGTH + 5,
    LAST_ESDID = 0x8000,
    USER_HEADER = 2 + DATE_LENGTH + 1,
};

/* An odd number of digits, and a sign. */
static void pack_digits(const uint8_t *digits, size_t count, Buffer *out)
{
    for (size_t i = 0; i < count; i += 2) {
        unsigned low = i + 1 < count ? digits[i + 1] & 0x0FU : 0x0F;
        buffer_byte(out, (uint8_t)((unsigned)digits[i] << 4 | low));
    }
}

static void unpack_digits(const uint8_t *packed, size_t count, uint8_t *digits)
{
    for (size_t i = 0; i < count; i++)
        digits[i] = (uint8_t)(EBCDIC_ZERO | (i % 2 ? packed[i / 2] : packed[i / 2] >> 4));
}

static void add_translator(Module *module, uint16_t section, const uint8_t *product)
{
    Identification *idr = VECTOR_PUSH(&module->identifications);
    idr->section = section;
    idr->length = IDR_TRANSLATOR_LENGTH;
    memcpy(idr->text, product, NAME_LENGTH);
    unpack_digits(product + NAME_LENGTH, PRODUCT_DIGITS, idr->text + NAME_LENGTH);
}

/* Each item is a list of ESDIDs, a byte that is 1 if two products follow, and the products. */
void idr_decode_translators(Module *module, const uint8_t *data, size_t size)
{
    for (size_t at = 0;;) {
        size_t list = at;
        while (at + 2 <= size && !(get16(data + at) & LAST_ESDID))
            at += 2;
        at += 2;
        if (at >= size)
            return;
        size_t products = data[at] ? 2 : 1;
        if (size - at - 1 < products * PRODUCT_LENGTH)
            return;
        for (; list < at; list += 2)
            for (size_t i = 0; i < products; i++)
                add_translator(module, get16(data + list) & (LAST_ESDID - 1),
                               data + at + 1 + i * PRODUCT_LENGTH);
        at += 1 + products * PRODUCT_LENGTH;
    }
}

void idr_decode_users(Module *module, const uint8_t *data, size_t size)
{
    for (size_t at = 0; at + USER_HEADER <= size;) {
        size_t length = data[at + USER_HEADER - 1];
        if (length > IDR_MOST_TEXT || size - at - USER_HEADER < length)
            return;
        Identification *idr = VECTOR_PUSH(&module->identifications);
        idr->section = get16(data + at);
        idr->from_user = true;
        idr->length = (uint8_t)(DATE_DIGITS + length);
        unpack_digits(data + at + 2, DATE_DIGITS, idr->text);
        memcpy(idr->text + DATE_DIGITS, data + at + USER_HEADER, length);
        at += USER_HEADER + length;
    }
}

static void append_product(const uint8_t *text, Buffer *out)
{
    buffer_append(out, text, NAME_LENGTH);
    pack_digits(text + NAME_LENGTH, PRODUCT_DIGITS, out);
}

static void append_user(const Identification *idr, Buffer *out)
{
    put16(buffer_fill(out, 0, 2), idr->section);
    pack_digits(idr->text, DATE_DIGITS, out);
    buffer_byte(out, (uint8_t)(idr->length - DATE_DIGITS));
    buffer_append(out, idr->text + DATE_DIGITS, idr->length - (size_t)DATE_DIGITS);
}

void idr_encode(const Module *module, Buffer *translators, Buffer *users)
{
    size_t count = module->identifications.count;
    for (size_t i = 0; i < count; i++) {
        const Identification *idr = &module->identifications.items[i];
        if (idr->from_user) {
            append_user(idr, users);
            continue;
        }
        bool two = i + 1 < count && !idr[1].from_user && idr[1].section == idr->section;
        put16(buffer_fill(translators, 0, 2), idr->section | (unsigned)LAST_ESDID);
        buffer_byte(translators, two);
        append_product(idr->text, translators);
        if (two)
            append_product(module->identifications.items[++i].text, translators);
    }
}

void idr_encode_linker(uint32_t date, Buffer *out)
{
    char text[IDR_TRANSLATOR_LENGTH + 1];
    uint8_t product[IDR_TRANSLATOR_LENGTH];
    snprintf(text, sizeof text, "%-10s0100%05u", "S370LD", date % 100000);
    ebcdic_put_name(product, sizeof product, text);
    append_product(product, out);
}
