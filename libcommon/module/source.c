/*
 * The stored form of a source map: a version byte, then items. An item is a tag, the length of the
 * rest, numbers of seven bits to a byte, and terminated strings. A reader skips tags that it does
 * not know, and whatever follows the parts that it knows.
 */
#include "module/source.h"

#include <stdlib.h>
#include <string.h>

enum { SOURCE_VERSION = 1 };
enum { TAG_FILE = 'F', TAG_STATEMENT = 'S', TAG_FIELD = 'D' };
enum { MORE_BITS = 0x80, NUMBER_BITS = 7 };

void source_add_statement(SourceMap *map, const SourceStatement *statement)
{
    size_t count = map->statements.count;
    const char *last_file = count ? map->statements.items[count - 1].file : NULL;
    const char *file = statement->file ? statement->file : "";
    SourceStatement *added = VECTOR_PUSH(&map->statements);
    *added = *statement;
    added->file =
        last_file && strcmp(last_file, file) == 0 ? last_file : arena_strdup(&map->strings, file);
    added->text = arena_strdup(&map->strings, statement->text);
    added->call = statement->call ? arena_strdup(&map->strings, statement->call) : NULL;
}

void source_add_field(SourceMap *map, const SourceField *field)
{
    SourceField *added = VECTOR_PUSH(&map->fields);
    *added = *field;
    added->name = arena_strdup(&map->strings, field->name);
}

void source_free(SourceMap *map)
{
    free(map->statements.items);
    free(map->fields.items);
    arena_free(&map->strings);
    *map = (SourceMap){0};
}

static void put_number(Buffer *out, size_t number)
{
    for (; number >= MORE_BITS; number >>= NUMBER_BITS)
        buffer_byte(out, (uint8_t)(number | MORE_BITS));
    buffer_byte(out, (uint8_t)number);
}

static void put_string(Buffer *out, const char *text)
{
    buffer_append(out, text, strlen(text) + 1);
}

static void put_item(Buffer *out, uint8_t tag, Buffer *item)
{
    buffer_byte(out, tag);
    put_number(out, item->length);
    buffer_append(out, item->data, item->length);
    item->length = 0;
}

void source_encode(const SourceMap *map, Buffer *out)
{
    if (map->statements.count == 0 && map->fields.count == 0)
        return;
    Buffer item = {0};
    buffer_byte(out, SOURCE_VERSION);
    for (size_t i = 0; i < map->statements.count; i++) {
        const SourceStatement *statement = &map->statements.items[i];
        if (i == 0 || statement->file != statement[-1].file) {
            put_string(&item, statement->file);
            put_item(out, TAG_FILE, &item);
        }
        put_number(&item, statement->section);
        put_number(&item, statement->address);
        put_number(&item, statement->length);
        put_number(&item, statement->line);
        put_number(&item, statement->number);
        put_string(&item, statement->text);
        put_string(&item, statement->call ? statement->call : "");
        put_item(out, TAG_STATEMENT, &item);
    }
    for (size_t i = 0; i < map->fields.count; i++) {
        const SourceField *field = &map->fields.items[i];
        put_number(&item, field->section);
        put_number(&item, field->address);
        put_number(&item, field->length);
        put_number(&item, (uint8_t)field->type);
        put_string(&item, field->name);
        put_item(out, TAG_FIELD, &item);
    }
    buffer_free(&item);
}

/* Reading past the end gives zeros and empty strings, and is remembered. */
typedef struct {
    const uint8_t *at, *end;
    bool overrun;
} Cursor;

static uint32_t take_number(Cursor *cursor)
{
    uint32_t number = 0;
    for (unsigned shift = 0; shift < 32 && cursor->at < cursor->end; shift += NUMBER_BITS) {
        uint8_t byte = *cursor->at++;
        number |= (byte & (MORE_BITS - 1U)) << shift;
        if (!(byte & MORE_BITS))
            return number;
    }
    cursor->overrun = true;
    return 0;
}

static const char *take_string(Cursor *cursor)
{
    const char *text = (const char *)cursor->at;
    const uint8_t *end = memchr(cursor->at, 0, (size_t)(cursor->end - cursor->at));
    if (!end) {
        cursor->overrun = true;
        return "";
    }
    cursor->at = end + 1;
    return text;
}

static void take_statement(SourceMap *map, Cursor *item, const char *file)
{
    SourceStatement *statement = VECTOR_PUSH(&map->statements);
    statement->file = file;
    statement->section = (uint16_t)take_number(item);
    statement->address = take_number(item);
    statement->length = take_number(item);
    statement->line = take_number(item);
    statement->number = take_number(item);
    statement->text = take_string(item);
    const char *call = take_string(item);
    statement->call = *call ? call : NULL;
}

static void take_field(SourceMap *map, Cursor *item)
{
    SourceField *field = VECTOR_PUSH(&map->fields);
    field->section = (uint16_t)take_number(item);
    field->address = take_number(item);
    field->length = take_number(item);
    field->type = (char)take_number(item);
    field->name = take_string(item);
}

bool source_decode(SourceMap *map, const uint8_t *bytes, size_t size, Error *error)
{
    if (size == 0)
        return true;
    if (bytes[0] != SOURCE_VERSION)
        return error_set(error, "the source map is of version %u, and this batch370 reads only %u",
                         bytes[0], SOURCE_VERSION);
    const uint8_t *copy = arena_copy(&map->strings, bytes, size);
    Cursor all = {copy + 1, copy + size, false};
    const char *file = "";
    while (all.at < all.end) {
        uint8_t tag = *all.at++;
        size_t length = take_number(&all);
        if (all.overrun || length > (size_t)(all.end - all.at))
            return error_set(error, "the source map is cut short");
        Cursor item = {all.at, all.at + length, false};
        all.at = item.end;
        if (tag == TAG_FILE)
            file = take_string(&item);
        else if (tag == TAG_STATEMENT)
            take_statement(map, &item, file);
        else if (tag == TAG_FIELD)
            take_field(map, &item);
        if (item.overrun)
            return error_set(error, "the source map has a damaged item");
    }
    return true;
}
