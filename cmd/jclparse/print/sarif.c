/* Writes the JSON of a SARIF log. Each message is a rule, known by its name. */
#include "print/sarif.h"

#include "base/tool.h"

#include <ctype.h>

static void append_string(Buffer *out, const char *text)
{
    Buffer printable = {0};
    append_printable(&printable, text, strlen(text));
    buffer_byte(out, '"');
    for (const char *at = buffer_text(&printable); *at; at++) {
        if (*at == '"' || *at == '\\')
            buffer_byte(out, '\\');
        buffer_byte(out, (uint8_t)*at);
    }
    buffer_byte(out, '"');
    buffer_free(&printable);
}

static void append_uri(Buffer *out, const char *path)
{
    buffer_string(out, *path == '/' ? "\"file://" : "\"");
    for (const char *at = strncmp(path, "./", 2) == 0 ? path + 2 : path; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        buffer_printf(out, isalnum(byte) || strchr("/-._~", byte) ? "%c" : "%%%02X", byte);
    }
    buffer_byte(out, '"');
}

static const char *level_of(Message message)
{
    return message < WARNING_COUNT ? "warning" : "error";
}

void sarif_begin(Buffer *out)
{
    buffer_string(
        out, "{\n"
             "  \"$schema\": \"https://json.schemastore.org/sarif-2.1.0.json\",\n"
             "  \"version\": \"2.1.0\",\n"
             "  \"runs\": [{\n"
             "    \"columnKind\": \"unicodeCodePoints\",\n"
             "    \"tool\": {\"driver\": {\"name\": \"jclparse\", \"version\": \"" BATCH370_VERSION
             "\", \"rules\": [");
    for (int message = 0; message < MESSAGE_COUNT; message++) {
        buffer_printf(out, "%s\n      {\"id\": \"%s\", \"shortDescription\": {\"text\": ",
                      message ? "," : "", messages[message].name);
        append_string(out, messages[message].text);
        buffer_printf(out, "}, \"defaultConfiguration\": {\"level\": \"%s\"}}",
                      level_of((Message)message));
    }
    buffer_string(out, "\n    ]}},\n    \"results\": [");
}

static void append_result(const Diagnostic *diagnostic, Buffer *out)
{
    Buffer text = {0};
    diagnostic_text(diagnostic, &text);
    if (diagnostic->cure)
        buffer_printf(&text, "; %s", diagnostic->cure);
    buffer_printf(out,
                  "\n      {\"ruleId\": \"%s\", \"ruleIndex\": %d, \"level\": \"%s\",\n       "
                  "\"message\": {\"text\": ",
                  messages[diagnostic->message].name, diagnostic->message,
                  level_of(diagnostic->message));
    append_string(out, buffer_text(&text));
    buffer_free(&text);
    const Place *place = &diagnostic->place;
    buffer_string(
        out, "},\n       \"locations\": [{\"physicalLocation\": {\"artifactLocation\": {\"uri\": ");
    append_uri(out, place->file);
    buffer_printf(out, "}, \"region\": {\"startLine\": %u, \"startColumn\": %u}}}]}",
                  place->line ? place->line : 1, place->column ? place->column : 1);
}

void sarif_results(const Report *report, size_t *count, Buffer *out)
{
    for (size_t i = 0; i < report->diagnostics.count; i++) {
        if (!report->diagnostics.items[i].shown)
            continue;
        if ((*count)++)
            buffer_byte(out, ',');
        append_result(&report->diagnostics.items[i], out);
    }
}

void sarif_end(Buffer *out)
{
    buffer_string(out, "\n    ]\n  }]\n}\n");
}
